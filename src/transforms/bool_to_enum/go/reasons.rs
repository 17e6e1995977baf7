crate::change::reasons! {
    SETTER = "setter": "The function is a setter, so its name already says what the argument means.";
    MEANINGLESS_NAME = "meaningless-name": "The parameter's name would make a poor name for a type. Rename it, or give one \
        with the option `names`.";
    MOSTLY_COMPUTED = "mostly-computed": "More than half of the calls compute the flag, and each would need a conversion. \
        Set `scope = \"all\"` to change it anyway.";
    FUNCTION_VALUE = "function-value": "The function is also used as a value, whose type says `bool`. Wrap that use in a \
        function literal that calls it.";
    SEVERAL_RESULTS = "several-results": "A call takes its arguments from the results of another call, so there is no \
        argument to convert. Put the results into variables first.";
    REASSIGNED = "reassigned": "The body takes the parameter's address, or assigns it one of several results. Give that \
        value a variable of its own.";
    OUTSIDE_INTERFACE = "outside-interface": "An interface ties the method's signature to one that cannot change: a \
        library's, or a generic one. If the library's source is not at hand, run `go mod download` and try again.";
    UNRESOLVED_REFERENCE = "unresolved-reference": "A name could be a use of the function, but the type before its dot is \
        unknown, most often because a dependency is not at hand. Run `go mod download`, or vendor it.";
    UNREADABLE_MENTION = "unreadable-mention": "A file with a syntax error mentions the function. Mend the file.";
    FOREIGN_MENTION = "foreign-mention": "Assembly, C, a template, `//export` or `//go:linkname` implements or uses the \
        function, and would not follow the change.";
    REFLECTION = "reflection": "A string names the method, for reflection or in a template. Such a call would fail only \
        when it runs.";
    NOT_EDITABLE = "not-editable": "A declaration or a call is in a file that is generated, vendored, ignored or excluded.";
    NAME_CLASH = "name-clash": "A name that the enum needs is taken, or hidden where it would be used. Choose others with \
        the option `names`.";
    NO_PLACE = "no-place": "No file is seen by every build and every package that would use the enum, without an import \
        cycle or a new dependency that has effects.";
    WIDESPREAD_FLAG = "widespread-flag": "The flag is handed on among so many functions that they would be better served \
        by a field or an options struct. `refactor:ignore` on some of them splits the group.";
}
