crate::change::reasons! {
    CYCLE = "cycle": "The field is on a cycle of beans, which field injection tolerates and constructors do not. Move \
        what the classes share into another bean, or mark one field of the cycle `@Lazy`.";
    CONSTRUCTED_ELSEWHERE = "constructed-elsewhere": "Code, bean XML or reflection builds the class with the \
        constructor that it has. Let the container build it, or pass the arguments there by hand.";
    ONLY_FILLED = "only-filled": "The container does not construct this class; it only fills objects that others have \
        made. Give the class a stereotype if it should be a bean.";
    NEEDS_PLAIN_CONSTRUCTOR = "needs-plain-constructor": "A proxy of CDI or EJB, or Spring while it makes a \
        `BeanFactoryPostProcessor`, calls the constructor without parameters. Make such a `@Bean` method static.";
    CONSTRUCTOR = "constructor": "It is unclear which constructor the container calls, or that one cannot take more \
        parameters. Keep one constructor, without `...`.";
    LOMBOK = "lombok": "Lombok writes the constructor, and would not write the one that is needed. List the field's \
        annotations under `lombok.copyableAnnotations` in `lombok.config`, or write the constructor out.";
    DEFAULT_VALUE = "default-value": "The field keeps its initial value when there is nothing to inject, which a \
        parameter cannot do. Ask for an `Optional`, or put the default into the `@Value`.";
    CHOSEN_BY_NAME = "chosen-by-name": "The bean is chosen by a name in a way that a parameter cannot repeat. Use \
        `@Autowired` with a `@Qualifier`.";
    USED_EARLY = "used-early": "A constructor or an initializer uses the field before the container fills it, and would \
        behave differently. Move that code into a `@PostConstruct` method.";
    ANNOTATION = "annotation": "An annotation on the field may choose the bean, and is unknown or cannot be put on a \
        parameter. Add `PARAMETER` to its `@Target`, or move the field by hand.";
    NOT_INJECTED = "not-injected": "The container of this build ignores the annotation, so the field is never filled. \
        Use the annotation from `jakarta`.";
    MOCKITO = "mockito": "Mockito builds the class in a test, and through a constructor it would hand over other mocks \
        than it does through the fields. Build the class by hand in that test.";
    UNKNOWN_TYPE = "unknown-type": "A subclass has to pass the value up, and cannot name its type or its annotations. \
        Make them visible there.";
    UNREADABLE_MENTION = "unreadable-mention": "A file that has a syntax error mentions the class, and may build or \
        extend it. Mend that file.";
    FOREIGN_MENTION = "foreign-mention": "A file in another language of the build mentions the class, and may build or \
        extend it. Make the change by hand.";
}
