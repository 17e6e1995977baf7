crate::change::reasons! {
    LATER_INIT = "later-init": "A branch after the first has an init statement, which runs only when the tests before it \
        failed. A `switch` has room for one, at the top. Move the statement if it is safe to run it earlier.";
    SIDE_EFFECTS = "side-effects": "The subject or a value that it is compared with may have an effect, so evaluating the \
        subject once could differ from evaluating it for each test. Put it into a variable first.";
    UNKNOWN_TYPE = "unknown-type": "The source does not show a type that the `switch` depends on, most often because a \
        dependency is not at hand. Run `go mod download`, or vendor it.";
    NAMED_BOOL = "named-bool": "A condition has a defined boolean type. An `if` takes that, but the cases of `switch {` \
        must be plain `bool`. Convert the condition with `bool(…)`.";
    DUPLICATE_CASE = "duplicate-case": "Two branches may test for the same constant or type, in this or another build, \
        and a `switch` does not allow that. The later test is never true, so look for a mistake.";
    UNTYPED_SUBJECT = "untyped-subject": "What the tests share is `nil`, a constant, or another value that takes its type \
        from what it is compared with, so it cannot be the tag. The option `tagless` allows a `switch {` here.";
    ASSERTION_RESULT_USED = "assertion-result-used": "A branch reads `ok`, or the variable of an assertion that failed. \
        A type switch has neither.";
    TRAILING_LABEL = "trailing-label": "A branch ends in a label, which Go allows before `}` but not before `case`.";
}
