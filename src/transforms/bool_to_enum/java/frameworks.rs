//! Signs that a framework, and not the project's own code, calls a method or reads its arguments.

use super::flag::Parameter;
use super::reasons;
use crate::change::Skip;
use crate::java::Model;
use crate::java::syntax::{self, annotations, name_parts};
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

pub fn check<'p>(model: &Model<'p>, parameter: Parameter<'p>) -> Result<(), Skip> {
    let (method, owner) = (parameter.method, parameter.method.owner);
    // A container picks a class's constructor, and implements or publishes an interface.
    let speaks_for_members = |annotation: &Node<'p>| {
        method.is_constructor() || owner.is_interface() || PUBLISHING.contains(&simple_name(*annotation))
    };
    let on_class = annotations(owner.node()).filter(speaks_for_members);
    let on_parameters = model.parameters(method).into_iter().flat_map(|each| annotations(each.declaration()));
    if let Some(annotation) = annotations(method.node)
        .chain(on_parameters)
        .chain(on_class)
        .find(|annotation| !is_harmless(model, *annotation))
    {
        let message = format!("`@{}` may make a framework call `{}`", simple_name(annotation), method.name());
        return Err(reasons::FRAMEWORK.skip(message).because_of(annotation));
    }
    match owner.is_interface() && (owner.name().ends_with("MBean") || owner.name().ends_with("MXBean")) {
        true => Err(reasons::FIXED_SIGNATURE
            .skip(format!("`{}` is called through JMX", owner.name()))
            .because_of(owner.node())),
        false => Ok(()),
    }
}

fn simple_name(annotation: Node<'_>) -> &str {
    annotation.field("name").and_then(|name| name_parts(name).pop()).unwrap_or_default()
}

/// One of the project's own is harmless if nothing can see it at run time.
fn is_harmless<'p>(model: &Model<'p>, annotation: Node<'p>) -> bool {
    let is_invisible = |declaration: Node<'p>| {
        model
            .find_annotation(declaration, &["java.lang.annotation.Retention"])
            .is_none_or(|retention| !retention.text().contains("RUNTIME"))
    };
    HARMLESS.split(' ').any(|name| name == simple_name(annotation))
        || model.annotation_class(annotation).is_some_and(|class| is_invisible(class.node()))
}

pub fn is_mock_matcher<'p>(model: &Model<'p>, argument: Node<'p>) -> bool {
    let is_library_call = |call: Node<'p>, names: &[&str]| {
        call.kind() == "method_invocation"
            && names.contains(&syntax::name_of(call))
            && model.callee(call).definite().is_none_or(|method| method.owner.is_library())
    };
    let is_on_mock = |(call, _): (Node<'p>, usize)| {
        let taker = syntax::call_with_argument(call).map(|(taker, _)| taker);
        call.field("object").into_iter().chain(taker).any(|other| is_library_call(other, MOCKING))
    };
    argument.descendants().any(|part| is_library_call(part, MATCHERS))
        || argument.kind() == "method_invocation" && syntax::call_with_argument(argument).is_some_and(is_on_mock)
}
