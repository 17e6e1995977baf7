//! Signs that a framework, and not the project's own code, calls a method or reads its arguments.

use super::syntax::{self, annotation_name, annotations};
use super::{Class, Method, Model};
use crate::source::Node;

/// Annotations that many libraries declare, none of which cares about a parameter's type.
const HARMLESS: &str = "Beta CanIgnoreReturnValue CheckForNull CheckReturnValue Deprecated Experimental FunctionalInterface \
    GuardedBy Immutable Internal NonNull Nonnull NotNull NotThreadSafe NullMarked Nullable Override \
    ParametersAreNonnullByDefault SafeVarargs SneakyThrows SuppressFBWarnings SuppressWarnings Synchronized TestOnly \
    ThreadSafe Transactional VisibleForTesting Data EqualsAndHashCode Getter Log Log4j2 NoArgsConstructor Setter Slf4j ToString";

/// Annotations on a class that publish all its methods to remote callers.
const PUBLISHING: &[&str] = &["WebService", "ManagedResource", "RemoteProxy", "DubboService", "AutoValue"];

const MATCHERS: &[&str] =
    &["any", "anyBoolean", "argThat", "booleanThat", "capture", "captureBoolean", "eq", "isA", "same"];

/// Calls that take a call on a mock, or give the mock for one.
const MOCKING: &[&str] = &["expect", "given", "should", "verify", "when"];

impl<'p> Model<'p> {
    /// One that may make a framework call the method, or supply its arguments.
    pub fn framework_annotation(&self, method: Method<'p>) -> Option<Node<'p>> {
        // A container picks a class's constructor, and implements or publishes an interface.
        let speaks_for_members = |annotation: &Node<'p>| {
            method.is_constructor() || method.owner.is_interface() || PUBLISHING.contains(&annotation_name(*annotation))
        };
        let on_class = annotations(method.owner.node()).filter(speaks_for_members);
        let on_parameters = self.parameters(method).into_iter().flat_map(|each| annotations(each.declaration()));
        annotations(method.node).chain(on_parameters).chain(on_class).find(|each| !self.is_harmless_annotation(*each))
    }

    /// One of the project's own is harmless if nothing can see it at run time.
    fn is_harmless_annotation(&self, annotation: Node<'p>) -> bool {
        let is_invisible = |declaration: Node<'p>| {
            self.find_annotation(declaration, &["java.lang.annotation.Retention"])
                .is_none_or(|retention| !retention.text().contains("RUNTIME"))
        };
        HARMLESS.split(' ').any(|name| name == annotation_name(annotation))
            || self.annotation_class(annotation).is_some_and(|class| is_invisible(class.node()))
    }

    pub fn is_mock_matcher(&self, argument: Node<'p>) -> bool {
        let is_library_call = |call: Node<'p>, names: &[&str]| {
            call.kind() == "method_invocation"
                && names.contains(&syntax::name_of(call))
                && self.callee(call).definite().is_none_or(|method| method.owner.is_library())
        };
        let is_on_mock = |(call, _): (Node<'p>, usize)| {
            let taker = syntax::call_with_argument(call).map(|(taker, _)| taker);
            call.field("object").into_iter().chain(taker).any(|other| is_library_call(other, MOCKING))
        };
        argument.descendants().any(|part| is_library_call(part, MATCHERS))
            || argument.kind() == "method_invocation" && syntax::call_with_argument(argument).is_some_and(is_on_mock)
    }
}

pub fn is_called_through_jmx(class: Class<'_>) -> bool {
    class.is_interface() && (class.name().ends_with("MBean") || class.name().ends_with("MXBean"))
}
