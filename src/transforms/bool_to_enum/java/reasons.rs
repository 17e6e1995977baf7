crate::change::reasons! {
    SETTER = "setter":
        "A setter's name already says what its argument means.";
    MEANINGLESS_NAME = "meaningless-name":
        "The parameter's name would make a poor name for a type. Rename it, or give one with the option `names`.";
    MOSTLY_COMPUTED = "mostly-computed":
        "More than half of the calls compute the flag, and each would need a conditional. Set `scope = \"all\"` to \
         change it anyway.";
    REASSIGNED = "reassigned":
        "The method writes to the parameter. Give the changed value a local variable of its own.";
    FIXED_SIGNATURE = "fixed-signature":
        "Something else prescribes the parameter's type: a library's method that this one overrides, native code, a \
         record's components, or another version of the class.";
    FRAMEWORK = "framework-annotation":
        "An annotation suggests that a framework calls the method or supplies the argument, and it may expect a boolean.";
    FUNCTION_VALUE = "function-value":
        "The method is used as a method reference, or a lambda implements it. Both take their parameter types from elsewhere.";
    MOCK_MATCHER = "mock-matcher":
        "A call passes a matcher such as `anyBoolean()`, which is not a value and would match nothing afterwards.";
    OVERLOAD = "overload":
        "With an enum in place of the boolean, a call could go to another overload or become ambiguous.";
    UNKNOWN_TYPE = "unknown-type":
        "A class extends a type from outside the root, whose members are not known. The method may override one of them.";
    UNRESOLVED = "unresolved-reference":
        "A call or an overriding method may mean this method, but a type that would settle it is not known.";
    UNREADABLE = "unreadable-mention":
        "A file that cannot be parsed mentions the name. Mend its syntax error.";
    FOREIGN = "foreign-mention":
        "A file in another language, such as Kotlin, Groovy, JSP or XML, mentions the name, and cannot be edited.";
    REFLECTION = "reflection":
        "A string or a reflective look-up may name the method or constructor, and would no longer find it.";
    NOT_EDITABLE = "not-editable":
        "A declaration or a call is in a file that is generated, excluded or ignored.";
    NAME_CLASH = "name-clash":
        "The enum's name is taken where it would be declared. Choose another with the option `names`, or in review.";
    NOT_ACCESSIBLE = "not-accessible":
        "No class that could hold the enum can be named by every caller.";
}
