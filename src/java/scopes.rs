//! Which variable a name means. One pass over a body lists its local declarations with the ranges
//! where they are in scope, so that a look-up costs the same at any depth.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::syntax::{self, operator};
use super::{Answer, Class, Model, Type, Variable, flow};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    by_root: Memo<Node<'p>, Arc<Scopes<'p>>>,
    writes: Memo<Variable<'p>, Arc<[Node<'p>]>>,
    variables: Memo<Node<'p>, Option<Variable<'p>>>,
}

/// By name, each list sorted by where the scope starts.
type Declarations<'p, Declared> = FxHashMap<&'p str, Vec<(Range<usize>, Declared)>>;

#[derive(Default)]
pub(super) struct Scopes<'p> {
    /// For a body that is parsed on demand: those of the rest of the file.
    outer: Option<Arc<Scopes<'p>>>,
    locals: Declarations<'p, Variable<'p>>,
    /// Local classes and type parameters.
    types: Declarations<'p, Node<'p>>,
    /// Where the members of each class are in scope, sorted by start.
    classes: Vec<(Range<usize>, Class<'p>)>,
}

impl<'p> Scopes<'p> {
    fn of(root: Node<'p>, outer: Option<Arc<Scopes<'p>>>) -> Scopes<'p> {
        let mut scopes = Scopes { outer, ..Scopes::default() };
        let nodes = root.descendants_entering(|node| !node.is_deferred()).skip(1);
        nodes.filter(|node| node.is_named()).for_each(|node| scopes.add(node).unwrap_or_default());
        scopes.locals.values_mut().for_each(|list| list.sort_by_key(|(scope, _)| scope.start));
        scopes.classes.sort_by_key(|(scope, _)| scope.start);
        scopes
    }

    fn add(&mut self, node: Node<'p>) -> Option<()> {
        match node.kind() {
            "local_variable_declaration" => {
                let end = scope_end(node)?;
                node.fields("declarator").for_each(|declarator| self.add_local(declarator, declarator.start()..end));
            }
            "method_declaration" | "constructor_declaration" | "lambda_expression" => {
                let body = node.field("body")?.range();
                for parameter in Variable::parameters(node.field("parameters")?) {
                    self.add_local(parameter.identifier(), body.clone());
                }
            }
            "enhanced_for_statement" => self.add_local(node, node.field("body")?.range()),
            "catch_formal_parameter" => self.add_local(node, node.parent()?.range()),
            "resource" => self.add_local(node, node.start()..node.parent()?.parent()?.field("body")?.end()),
            "instanceof_expression" | "type_pattern" | "record_pattern_component" => {
                Variable::declared_by(node)?;
                binding_scopes(node).into_iter().for_each(|scope| self.add_local(node, scope));
            }
            "type_parameter" => {
                let name = node.child_of_kind("type_identifier")?.text();
                self.types.entry(name).or_default().push((node.parent()?.parent()?.range(), node));
            }
            _ => {
                let class = Class::declared_by(node)?;
                let components = class.is_record().then(|| node.field("parameters")).flatten();
                let start = components.unwrap_or(class.body()).start();
                self.classes.push((start..node.end(), class));
                if class.is_local() && !class.is_anonymous() {
                    self.types.entry(class.name()).or_default().push((node.start()..node.parent()?.end(), node));
                }
            }
        }
        Some(())
    }

    fn add_local(&mut self, declaration: Node<'p>, scope: Range<usize>) {
        if let Some(variable) = Variable::declared_by(declaration) {
            self.locals.entry(variable.name()).or_default().push((scope, variable));
        }
    }

    fn find<Found>(&self, look: impl Fn(&Scopes<'p>) -> Option<Found>) -> Option<Found> {
        look(self).or_else(|| look(self.outer.as_ref()?))
    }

    pub fn local_type(&self, name: &str, offset: usize) -> Option<Node<'p>> {
        self.find(|scopes| innermost(scopes.types.get(name)?, offset))
    }

    /// The classes whose members are in scope at `offset`, innermost first.
    pub fn classes_at(&self, offset: usize) -> impl Iterator<Item = Class<'p>> + use<'p> {
        self.find(|scopes| innermost(&scopes.classes, offset)).into_iter().flat_map(Class::and_outers)
    }
}

fn innermost<Declared: Copy>(declarations: &[(Range<usize>, Declared)], offset: usize) -> Option<Declared> {
    let started = declarations.partition_point(|(scope, _)| scope.start <= offset);
    declarations[..started].iter().rev().find(|(scope, _)| offset < scope.end).map(|(_, declared)| *declared)
}

/// A local of one `case` is in scope in the later ones too.
fn scope_end(declaration: Node<'_>) -> Option<usize> {
    declaration.ancestors().find(|parent| parent.kind() != "switch_block_statement_group").map(Node::end)
}

/// Where a pattern's variable is in scope: wherever the pattern is known to have matched.
pub fn binding_scopes(pattern: Node<'_>) -> Vec<Range<usize>> {
    let mut holders = [pattern].into_iter().chain(pattern.ancestors());
    let Some(mut test) = holders.find(|node| matches!(node.kind(), "instanceof_expression" | "switch_label")) else {
        return Vec::new();
    };
    if test.kind() == "switch_label" {
        return test.parent().map(|case| pattern.end()..case.end()).into_iter().collect();
    }
    let (mut scopes, mut matched_if) = (Vec::new(), true);
    while let Some(parent) = test.parent() {
        match (parent.kind(), operator(parent)) {
            ("parenthesized_expression", _) => {}
            ("unary_expression", "!") => matched_if = !matched_if,
            ("binary_expression", joiner) if joiner == if matched_if { "&&" } else { "||" } => {
                scopes.push(test.end()..parent.end());
            }
            ("guard", _) if matched_if => {
                scopes.extend(parent.ancestors().nth(1).map(|case| test.end()..case.end()));
                break;
            }
            _ if test.field_name() == "condition" => {
                scopes.extend(scopes_of_condition(parent, test, matched_if));
                break;
            }
            _ => break,
        }
        test = parent;
    }
    scopes
}

fn scopes_of_condition(owner: Node<'_>, condition: Node<'_>, matched_if: bool) -> Vec<Range<usize>> {
    let block = owner.ancestors().find(|parent| parent.kind() != "labeled_statement");
    let afterwards = block.filter(|block| block.kind() != "if_statement").map(|block| owner.end()..block.end());
    let (matched, unmatched) = if matched_if { ("consequence", "alternative") } else { ("alternative", "consequence") };
    let scopes = match owner.kind() {
        "ternary_expression" => [owner.field(matched).map(Node::range), None],
        "if_statement" => {
            let exits = |branch: Node<'_>| flow::completes_by_syntax(branch) == Answer::No;
            let stays_matched = afterwards.filter(|_| owner.field(unmatched).is_some_and(exits));
            [owner.field(matched).map(Node::range), stays_matched]
        }
        "while_statement" | "for_statement" if matched_if => [Some(condition.end()..owner.end()), None],
        "while_statement" | "for_statement" | "do_statement" if !matched_if && !flow::is_left_by_break(owner) => {
            [afterwards, None]
        }
        _ => [None, None],
    };
    scopes.into_iter().flatten().collect()
}

impl<'p> Model<'p> {
    pub(super) fn scopes(&self, at: Node<'p>) -> Arc<Scopes<'p>> {
        let body = at.deferred_ancestor();
        let root = body.unwrap_or(at.tree().root());
        self.scopes.by_root.get(root, || Arc::new(Scopes::of(root, body.map(|body| self.scopes(body)))))
    }

    /// The classes whose members are in scope at a node, innermost first.
    pub fn classes_at(&self, at: Node<'p>) -> impl Iterator<Item = Class<'p>> + use<'p> {
        self.scopes(at).classes_at(at.start())
    }

    /// The variable that a simple name or a field access means, through parentheses.
    pub fn variable(&self, expression: Node<'p>) -> Option<Variable<'p>> {
        let expression = syntax::unparenthesized(expression);
        let resolve = || match expression.kind() {
            "identifier" => self.enum_label(expression).or_else(|| self.variable_named(expression.text(), expression)),
            _ => self.field_of(&self.type_of(expression.field("object")?), expression.field("field")?.text()),
        };
        let can_be_variable = matches!(expression.kind(), "identifier" | "field_access");
        can_be_variable.then(|| self.scopes.variables.get_acyclic(expression, || None, resolve)).flatten()
    }

    /// The variable that `name` would mean at a node. Fields that a class inherits from an
    /// unknown library are taken to hide nothing; see `may_be_hidden`.
    pub fn variable_named(&self, name: &str, at: Node<'p>) -> Option<Variable<'p>> {
        let scopes = self.scopes(at);
        let local = scopes.find(|scopes| innermost(scopes.locals.get(name)?, at.start()));
        let is_inside_local = |class: &Class<'p>| local.is_none_or(|local| !class.node().contains(local.identifier()));
        let field = scopes.classes_at(at.start()).take_while(is_inside_local).find_map(|class| self.field(class, name));
        field
            .or(local)
            .or_else(|| self.static_import_classes(name, at).into_iter().find_map(|from| self.field_of(&from, name)))
    }

    /// Whether a class between a use and the local that it seems to mean has unknown fields.
    pub fn may_be_hidden(&self, local: Variable<'p>, at: Node<'p>) -> bool {
        let mut between = self.classes_at(at).take_while(|class| !class.node().contains(local.identifier()));
        between.any(|class| !self.ancestry(class).unresolved.is_empty())
    }

    fn enum_label(&self, identifier: Node<'p>) -> Option<Variable<'p>> {
        let label = identifier.parent().filter(|parent| parent.kind() == "switch_label")?;
        let subject: Type<'p> = self.type_of(label.ancestors().nth(2)?.field("condition")?);
        self.field(subject.class().filter(|class| class.is_enum())?, identifier.text())
    }

    /// The names and field accesses inside `area` that mean the variable, in source order.
    pub fn uses_in(&self, variable: Variable<'p>, area: Node<'p>) -> Vec<Node<'p>> {
        let offsets = crate::source::word_offsets(area.text(), variable.name());
        let identifiers = offsets.map(|offset| area.tree().node_at(area.start() + offset));
        identifiers.filter_map(variable_expression).filter(|name| self.variable(*name) == Some(variable)).collect()
    }

    /// Every use of a local, a parameter or a binding, or of a field within its top-level class.
    pub fn uses_of(&self, variable: Variable<'p>) -> Vec<Node<'p>> {
        let identifier = variable.identifier();
        let member = syntax::enclosing_member(identifier).filter(|_| !variable.is_field());
        self.uses_in(variable, member.unwrap_or(identifier.tree().root()))
    }

    /// The assignments, `++` and `--` among those uses.
    pub fn writes_to(&self, variable: Variable<'p>) -> Arc<[Node<'p>]> {
        self.scopes.writes.get(variable, || self.uses_of(variable).into_iter().filter_map(syntax::write_to).collect())
    }

    /// Whether a lambda or a guard may read the local. One without an initializer is taken not to be.
    pub fn is_effectively_final(&self, local: Variable<'p>) -> bool {
        // A compact constructor may assign to the parameter that has a component's name.
        local.is_final() && !local.is_record_component() || self.writes_to(local).is_empty()
    }
}

/// The simple name or the field access that ends in this identifier.
pub(super) fn variable_expression(identifier: Node<'_>) -> Option<Node<'_>> {
    match identifier.field_name() {
        "field" => identifier.parent(),
        _ => syntax::is_simple_name(identifier).then_some(identifier),
    }
}
