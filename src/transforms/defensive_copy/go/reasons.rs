crate::change::reasons! {
    CALLER_MUTATES = "caller-mutates": "A caller writes through what the getter returns, and with a copy that write \
        would silently be lost. Give the type a method that makes the change, and call that.";
    CALLER_WATCHES = "caller-watches": "A caller keeps the result while its owner changes the elements, and with a copy \
        it would not see those changes. Call the getter again where the current value is needed.";
    CALLER_USES_CAPACITY = "caller-uses-capacity": "A caller looks at the slice's capacity or address, or extends it into \
        the room behind its end. A copy has neither.";
    RESULT_ESCAPES = "result-escapes": "The result goes into a container, to a function value, or to code that cannot be \
        read, so it is unknown whether something writes to it. `go mod download` brings missing dependencies.";
    CALLED_IN_LOOP = "called-in-loop": "A caller uses one element or the length, again and again, so a copy at each call \
        would make it quadratic. Call the getter once before the loop.";
    OUTSIDE_INTERFACE = "outside-interface": "The getter serves an interface from outside the root, whose callers may rely \
        on the live value, as those of `http.ResponseWriter.Header` do.";
    NEEDS_LOCK = "needs-lock": "The type has a lock that the getter does not hold where it reads the field. Copying \
        reads every element, so it would race with writers. Hold the lock until the getter returns.";
    NAME_CLASH = "name-clash": "The project declares a name that the copy needs, such as `append` or `make`.";
    UNRESOLVED_REFERENCE = "unresolved-reference": "A method of the getter's name is used on a value whose type cannot be \
        worked out, and not only to read the result. `go mod download` brings missing dependencies.";
    REFLECTION = "reflection": "The getter is looked up by its name, with `MethodByName`, so not all that is done with \
        its result can be seen.";
    UNREADABLE_MENTION = "unreadable-mention": "A file with a syntax error mentions the getter. Mend that file first.";
    FOREIGN_MENTION = "foreign-mention": "Assembly, a template file or a `//go:linkname` directive names the getter, so \
        not all that is done with its result can be seen.";
}
