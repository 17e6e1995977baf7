crate::change::reasons! {
    UNKNOWN_TYPE = "unknown-type":
        "A type or a constant is declared outside the root, so it is not known whether a switch may use it.";
    SUBJECT_TYPE = "subject-type":
        "A switch takes `int`, `short`, `char`, `byte`, their boxes, `String` and enums. The subject is of another type.";
    SIDE_EFFECTS = "side-effects":
        "A switch evaluates its subject once, and the chain did so for every test. The subject, or a guard, may change \
         something. Put the subject in a local variable if once is what was meant.";
    IDENTITY = "identity-comparison":
        "`==` asks whether two strings or boxes are one object, and a switch asks whether they are equal. Use `equals` \
         if that is what was meant.";
    NOT_CONSTANT = "label-not-constant":
        "A label must be a compile-time constant or the enum's own constant, and not a field that only holds one.";
    LABEL_TYPE = "label-type":
        "A constant does not fit the subject's type, or `equals` compares boxes of two types. Such a test is often \
         never true, which is worth a look.";
    UNREACHABLE = "unreachable-branch":
        "An earlier test already takes the value or the type of a later one, which a switch does not allow. Remove \
         or reorder the later test.";
    MAYBE_NULL = "maybe-null":
        "The chain tolerates null, and a switch below Java 21 throws on it. Check for null first, or set the option \
         `assume-non-null`.";
    PATTERN = "unsupported-pattern":
        "An `instanceof` test has no form as a case: it takes every value, it is one of several alternatives, or its \
         guard reads a local that is reassigned.";
    ENUM_CONSTRUCTION = "enum-under-construction":
        "The code may run while the enum's constants are still being made, when a switch on that enum fails.";
}
