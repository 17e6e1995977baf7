//! The code in which values of a type can turn up. Such code names the type, or something that is
//! declared with it, so that most of a project need not be looked at.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::go::references::{Obstacle, ObstacleKind};
use crate::go::types::Type;
use crate::go::{Model, syntax};
use crate::source::Node;

impl<'p> Model<'p> {
    /// Top-level declarations, in source order. With `also_nested`, those count too that have a value
    /// out of which reflection could take one of the type.
    pub fn code_near(&self, type_name: Node<'p>, also_nested: bool) -> Result<Vec<Node<'p>>, Obstacle> {
        let mut code = BTreeSet::new();
        let mut seen = FxHashSet::from_iter([type_name]);
        let mut pending = vec![type_name];
        while let Some(name) = pending.pop() {
            let references = self.references_to(name);
            if let Some(obstacle) = references.obstacles.into_iter().find(|it| it.kind == ObstacleKind::Unparsable) {
                return Err(obstacle);
            }
            code.extend(references.possible.into_iter().map(top_level_around));
            for reference in references.definite {
                code.insert(top_level_around(reference));
                pending.extend(self.declared_with(reference, also_nested).into_iter().filter(|it| seen.insert(*it)));
            }
        }
        Ok(code.into_iter().collect())
    }

    /// The names by which other code gets at a value of the type or expression that holds `reference`.
    fn declared_with(&self, reference: Node<'p>, also_nested: bool) -> Vec<Node<'p>> {
        let mut names = Vec::new();
        if reference.ancestors().any(|outer| outer.kind() == "block") {
            return names;
        }
        let has_parts = |name: &Node<'p>| name.text() != "_" && !matches!(self.type_of(*name), Type::Basic(_) | Type::Untyped(_));
        for outer in reference.ancestors() {
            match outer.kind() {
                "field_declaration" if outer.field("name").is_none() => {
                    names.extend(outer.field("type").and_then(syntax::final_name));
                }
                "field_declaration" => {
                    names.extend(outer.fields("name"));
                    if !also_nested || !outer.fields("name").any(|name| syntax::is_exported(name.text())) {
                        break;
                    }
                }
                "parameter_list" if outer.field_name() != "result" && outer.parent().is_some_and(|it| it.field("name").is_some()) => break,
                "function_declaration" | "method_declaration" | "method_elem" | "type_spec" | "type_alias" => {
                    names.extend(outer.field("name"));
                    break;
                }
                "var_spec" => names.extend(outer.fields("name").filter(has_parts)),
                "const_declaration" => names.extend(syntax::declared_names(outer).into_iter().filter(has_parts)),
                _ => {}
            }
        }
        names
    }
}

pub fn top_level_around(node: Node<'_>) -> Node<'_> {
    node.ancestors().take_while(|outer| outer.parent().is_some()).last().unwrap_or(node)
}
