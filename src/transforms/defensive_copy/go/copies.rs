//! The text that makes the copy. Nil stays nil, and empty stays empty.

use super::getter::Getter;
use super::reasons;
use crate::change::{Change, Edit, Skip};
use crate::go::names::{Entity, Resolution};
use crate::go::naming::Qualifier;
use crate::go::{Model, syntax};
use crate::names::numbered;
use crate::source::Node;

/// The first Go release with the packages `slices` and `maps`.
const CLONE_LEVEL: u32 = 21;

pub fn add_to<'p>(change: &mut Change, model: &Model<'p>, getter: &Getter<'p>) -> Result<(), Skip> {
    for &read in &getter.reads {
        let field = read.text();
        match find_clone(model, if getter.is_map { "maps" } else { "slices" }, read) {
            Some(package) => {
                package.add_import_to(change);
                change.edits.push(Edit::replace(read, format!("{}Clone({field})", package.prefix)));
            }
            None if getter.is_map => {
                require_builtins(model, &["make", "len", "nil"], read)?;
                copy_by_loop(change, model, getter, read);
            }
            None => {
                require_builtins(model, &["append"], read)?;
                change.edits.push(Edit::replace(read, format!("append({field}[:0:0], {field}...)")));
            }
        }
    }
    Ok(())
}

fn find_clone<'p>(model: &Model<'p>, path: &str, place: Node<'p>) -> Option<Qualifier> {
    if model.level(place.tree()) < CLONE_LEVEL {
        return None;
    }
    // Within the standard library itself, the import could make a cycle.
    match model.import(path, &model.package_of(place)?.folder) {
        Some(package) if !package.is_library => model.qualifier_of_package(package, place).ok(),
        _ => model.qualifier(path, place).ok(),
    }
}

fn require_builtins<'p>(model: &Model<'p>, names: &[&str], place: Node<'p>) -> Result<(), Skip> {
    let is_hidden = |name: &&&str| !matches!(model.look_up(name, place), Resolution::Known(Entity::Predeclared(_)));
    let hidden = names.iter().find(is_hidden);
    hidden.map_or(Ok(()), |name| {
        Err(reasons::NAME_CLASH.skip(format!("`{name}` means something else here")).because_of(place))
    })
}

fn copy_by_loop<'p>(change: &mut Change, model: &Model<'p>, getter: &Getter<'p>, read: Node<'p>) {
    let Some(statement) = read.ancestors().find(|it| it.parent().is_some_and(|it| it.kind() == "statement_list"))
    else {
        return;
    };
    let (tree, field) = (read.tree(), read.text());
    let result = syntax::results(getter.method).first().map_or("", |result| result.type_node.text());
    let is_free = |name: &String| {
        let is_used = |it: Node<'p>| it.text() == name && syntax::selector_of(it).is_none();
        model.look_up(name, read) == Resolution::Unknown && !getter.method.descendants().any(is_used)
    };
    let fresh = |[first, second]: [&str; 2]| {
        [first.to_owned()].into_iter().chain(numbered(second)).find(is_free).unwrap_or_default()
    };
    let (key, value) = (fresh(["k", "key"]), fresh(["v", "value"]));
    let wish = Some(getter.field.text()).filter(|name| *name != key && *name != value);
    let own_variable = syntax::list(statement, "left").first().map(|name| name.text().to_owned());
    let copy = own_variable.clone().unwrap_or_else(|| fresh([wish.unwrap_or("clone"), "clone"]));
    let make = format!("make({result}, len({field}))");
    let fill = format!("for {key}, {value} := range {field} {{\n\t{copy}[{key}] = {value}\n}}");
    let declaration =
        if statement.kind() == "short_var_declaration" { format!("var {copy} {result}\n") } else { String::new() };
    let lines = match own_variable {
        Some(_) => {
            format!("{declaration}if {field} != nil {{\n\t{copy} = {make}\n\t{}\n}}", fill.replace('\n', "\n\t"))
        }
        None => format!("if {field} == nil {{\n\treturn nil\n}}\n{copy} := {make}\n{fill}\nreturn {copy}"),
    };

    let one_liner = getter.method.field("body").filter(|body| !body.text().contains('\n'));
    let indentation = if one_liner.is_some() { "\t" } else { tree.indentation_at(statement.start()) };
    change.edits.push(Edit::replace(statement, lines.replace('\n', &format!("\n{indentation}"))));
    if one_liner.is_some() {
        change.edits.extend(crate::go::layout::spread(getter.method, 0));
    }
}
