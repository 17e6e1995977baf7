crate::change::reasons! {}
