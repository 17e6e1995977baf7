//! A model's answer to a question of yes or no, which the source may leave open.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    No,
    #[default]
    Unknown,
    Yes,
}

impl Answer {
    pub fn all(answers: impl IntoIterator<Item = Answer>) -> Answer {
        !Answer::any(answers.into_iter().map(|answer| !answer))
    }

    pub fn any(answers: impl IntoIterator<Item = Answer>) -> Answer {
        let mut best = Answer::No;
        for answer in answers {
            best = best.max(answer);
            if best == Answer::Yes {
                break;
            }
        }
        best
    }
}

impl std::ops::Not for Answer {
    type Output = Answer;

    fn not(self) -> Answer {
        match self {
            Answer::No => Answer::Yes,
            Answer::Unknown => Answer::Unknown,
            Answer::Yes => Answer::No,
        }
    }
}

impl From<bool> for Answer {
    fn from(is_so: bool) -> Answer {
        if is_so { Answer::Yes } else { Answer::No }
    }
}
