crate::change::reasons! {
    CALLER_MUTATES = "caller-mutates": "A caller writes to the value, and with a copy that write would be lost. Give \
        the owner a method that makes the change, and call that from each place listed.";
    CALLER_WATCHES = "caller-watches": "A caller keeps the value while it may change, and with a copy it would miss \
        the change. Let the caller ask again each time, or for collections use `style = \"view\"`.";
    IDENTITY = "identity": "Some code locks on the value, compares it by identity or asks for its class, and a copy \
        is another object. Use a separate lock, or compare the contents.";
    ESCAPES = "escapes": "The value goes to code that cannot be read, or too far to be followed, and that code may \
        write to it. If it only reads, make the copy by hand.";
    COPY_IN_LOOP = "copy-in-loop": "A loop, a sort or a hash table asks for the value again and again to look at a \
        small part of it, so a copy for each call would take quadratic time. Call the getter once before the loop. \
        A getter that caches its result for its own package counts as called that often.";
    SPECIAL_COLLECTION = "special-collection": "The class of the collection means something that a plain copy would \
        lose: a comparator, identity, access order, blocking. Declare the field with its sorted type, or use \
        `style = \"view\"`.";
    NEEDS_LOCK = "needs-lock": "Other threads write to the collection under a lock that is not held here, so a copy \
        could fail halfway. Take that lock around the `return`.";
    UNKNOWN_TYPE = "unknown-type": "The source does not show what kind of collection this is, so a copy might not \
        behave like it. Declare it as a `List`, or make it in the class itself.";
    FRAMEWORK = "framework": "JPA, JAXB, Jackson or a like framework calls the accessor, and fills or tracks the \
        collection itself. Add a second getter for the rest of the code.";
    OUTSIDE_INTERFACE = "outside-interface": "The method implements, or may implement, one of a library, whose \
        calls cannot be seen. If it implements none, mark those that do with `@Override`.";
    SHARING_INTENDED = "sharing-intended": "The name or a comment says that the value is shared on purpose.";
    UNREADABLE_MENTION = "unreadable-mention": "A file that has a syntax error mentions the method, and may write to \
        the value. Mend that file.";
    FOREIGN_MENTION = "foreign-mention": "A file in another language of the build mentions the method or its \
        property, and may write to the value. If it only reads, make the copy by hand.";
    REFLECTION = "reflection": "A string names the method, so it may be called by reflection, where what happens to \
        the value cannot be seen.";
}
