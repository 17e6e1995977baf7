crate::change::reasons! {
    USES_ITS_COPY = "uses-its-copy": "The method writes to its copy of the receiver and then reads it, as one that \
        returns a changed value or fills in defaults does. With a pointer the write would reach the caller. If it \
        should, change the receiver by hand.";
    COPY_ESCAPES = "copy-escapes": "An address or a slice of the method's copy, or a closure over it, may outlive the \
        call. With a pointer it would share the caller's value.";
    CHANGED_DURING_CALL = "changed-during-call": "An argument, a callback or a function that the method calls may write \
        to the original while the method runs. The copy does not see that write, and a pointer would.";
    NOT_ADDRESSABLE = "not-addressable": "The method is called on something without an address, such as a map element, \
        a call's result or a constant. Put that value in a variable first, or keep pointers there.";
    SNAPSHOT = "snapshot": "`go`, `defer` or a method value copies the receiver on the spot, and the original may \
        change before the method runs. With a pointer it would see those changes.";
    NIL_RECEIVER = "nil-receiver": "The method need not touch its receiver, and a nil pointer reaches it. That call \
        panics today, and `fmt` prints `<nil>`; with a pointer receiver the method would run instead.";
    METHOD_EXPRESSION = "method-expression": "The method is used as a function, as in `T.Method`, whose first parameter \
        would have to become a pointer.";
    VALUE_IN_INTERFACE = "value-in-interface": "A value that is not a pointer has to satisfy an interface or a \
        constraint with this method. An interface holds a snapshot of a variable, so adding `&` would change what \
        it sees. Use pointers there first.";
    IDENTITY = "identity": "A literal would need `&` to stay in an interface, but the program may tell the pointer from \
        the value: by a type assertion, `==`, `errors.Is`, a map key, or by printing it.";
    FOUND_AT_RUN_TIME = "found-at-run-time": "A value goes to code that looks for this method at run time, as `fmt` \
        does for `String` and `encoding/json` for `MarshalJSON`. With a pointer receiver it would silently not be \
        called. Hand over pointers first.";
    REFLECTION = "reflection": "The method is named in a template or a string, and reflection does not find a pointer \
        method on a value.";
    UNKNOWN_TYPE = "unknown-type": "A type that the answer depends on cannot be worked out, most often because a \
        dependency's source is missing. `go mod download` or `go mod vendor` brings it.";
    UNRESOLVED_REFERENCE = "unresolved-reference": "Something of the method's name is used on a value whose type cannot \
        be worked out, so it may be this method. `go mod download` brings missing dependencies.";
    UNREADABLE_MENTION = "unreadable-mention": "A file with a syntax error mentions the type or the method. Mend that \
        file first.";
    FOREIGN_MENTION = "foreign-mention": "Assembly, a template file or a `//go:linkname` directive names the method, \
        and cannot be changed with it.";
    NOT_EDITABLE = "not-editable": "The method, or a literal that would need `&`, is in a file that is excluded, \
        ignored, vendored or generated.";
}
