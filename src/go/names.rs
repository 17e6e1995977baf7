//! What a name refers to.

use super::expressions::Meaning;
use super::members::Selection;
use super::packages::{File, Package, import_path_of, usual_name};
use super::types::{Basic, Type};
use super::{Model, library, syntax};
use crate::source::Node;

const PREDECLARED_VALUES: &[&str] = &[
    "true", "false", "nil", "iota", "append", "cap", "clear", "close", "complex", "copy", "delete", "imag", "len",
    "make", "max", "min", "new", "panic", "print", "println", "real", "recover",
];

/// Something declared, as the node of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity<'p> {
    /// Also a parameter, a receiver or a result.
    Variable(Node<'p>),
    Constant(Node<'p>),
    Function(Node<'p>),
    /// Also an interface's.
    Method(Node<'p>),
    Field(Node<'p>),
    /// A defined type or an alias.
    Type(Node<'p>),
    TypeParameter(Node<'p>),
    /// Its `import_spec`.
    Package(Node<'p>),
    /// A basic type, a built-in function, `nil`, `true`, `false` or `iota`.
    Predeclared(&'p str),
}

impl<'p> Entity<'p> {
    pub fn declared_by(name: Node<'p>) -> Entity<'p> {
        match name.parent().map_or("", Node::kind) {
            "const_spec" => Entity::Constant(name),
            "function_declaration" => Entity::Function(name),
            "method_declaration" | "method_elem" => Entity::Method(name),
            "field_declaration" | "qualified_type" | "generic_type" => Entity::Field(name),
            "type_spec" | "type_alias" => Entity::Type(name),
            "type_parameter_declaration" | "type_elem" => Entity::TypeParameter(name),
            _ => Entity::Variable(name),
        }
    }

    pub fn name(self) -> Option<Node<'p>> {
        match self {
            Entity::Variable(name)
            | Entity::Constant(name)
            | Entity::Function(name)
            | Entity::Method(name)
            | Entity::Field(name)
            | Entity::Type(name)
            | Entity::TypeParameter(name) => Some(name),
            Entity::Package(_) | Entity::Predeclared(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution<'p> {
    Known(Entity<'p>),
    /// Build tags choose among them.
    PerBuild(Vec<Entity<'p>>),
    /// It belongs to a package whose source is not at hand, so it is none of the project's.
    Outside,
    Unknown,
}

impl<'p> Resolution<'p> {
    fn of(names: Vec<Node<'p>>) -> Resolution<'p> {
        match names[..] {
            [] => Resolution::Unknown,
            [name] => Resolution::Known(Entity::declared_by(name)),
            _ => Resolution::PerBuild(names.into_iter().map(Entity::declared_by).collect()),
        }
    }

    pub fn entities(&self) -> &[Entity<'p>] {
        match self {
            Resolution::Known(entity) => std::slice::from_ref(entity),
            Resolution::PerBuild(entities) => entities,
            Resolution::Outside | Resolution::Unknown => &[],
        }
    }

    /// Whether it is, in some build, what `name` declares.
    pub fn includes(&self, name: Node<'p>) -> bool {
        self.entities().iter().any(|entity| entity.name() == Some(name))
    }
}

impl<'p> Model<'p> {
    /// Takes any name: a plain one, the right side of a selector, a key in a literal, or a declaration's own.
    pub fn resolve(&self, name: Node<'p>) -> Resolution<'p> {
        if let Some((_, operand)) = syntax::selector_of(name) {
            return self.resolve_selected(operand, name);
        }
        let is_own_name = name.field_name() == "name" && name.parent().is_some_and(|it| it.kind() != "import_spec");
        if let Some(declared) = self.file_scope(name.tree()).declared_by(name).or(is_own_name.then_some(name)) {
            return Resolution::Known(Entity::declared_by(declared));
        }
        let key = name.parent().filter(|key| key.kind() == "literal_element" && key.field_name() == "key");
        match key.and_then(|key| key.ancestors().nth(1)).map(|literal| self.type_of_literal_value(literal)) {
            Some(keyed) if !matches!(self.core(&keyed), Type::Map(..) | Type::Slice(_) | Type::Array(..)) => {
                self.resolve_member(&keyed, name)
            }
            _ => self.look_up(name.text(), name),
        }
    }

    /// Resolves `name` or `x.name`, also in parentheses.
    pub fn resolve_expression(&self, expression: Node<'p>) -> Resolution<'p> {
        let expression = syntax::without_parentheses(expression);
        match syntax::shape(expression) {
            syntax::Shape::Name => self.resolve(expression),
            syntax::Shape::Selector { name, .. } => self.resolve(name),
            _ => Resolution::Unknown,
        }
    }

    /// Whether the expression is `nil`, `true` or the like, and not something that hides it.
    pub fn is_predeclared(&self, expression: Node<'p>, name: &str) -> bool {
        let expression = syntax::without_parentheses(expression);
        expression.text() == name
            && self.resolve(expression) == Resolution::Known(Entity::Predeclared(expression.text()))
    }

    /// The value of `true` or `false`.
    pub fn boolean_literal(&self, expression: Node<'p>) -> Option<bool> {
        [("true", true), ("false", false)]
            .into_iter()
            .find(|(name, _)| self.is_predeclared(expression, name))
            .map(|(_, it)| it)
    }

    fn resolve_selected(&self, operand: Node<'p>, name: Node<'p>) -> Resolution<'p> {
        match self.meaning(operand) {
            Meaning::Package(import_spec) => self.look_up_imported(name, import_spec),
            Meaning::Type(owner) | Meaning::Value(owner) => self.resolve_member(&owner, name),
            Meaning::Builtin(_) | Meaning::Unknown => Resolution::Unknown,
        }
    }

    fn resolve_member(&self, owner: &Type<'p>, name: Node<'p>) -> Resolution<'p> {
        match self.select(owner, name.text(), Some(name)) {
            Selection::Found(member) => Resolution::of(member.declarations),
            Selection::Outside => Resolution::Outside,
            Selection::Missing | Selection::Unknown => Resolution::Unknown,
        }
    }

    fn look_up_imported(&self, name: Node<'p>, import_spec: Node<'p>) -> Resolution<'p> {
        let Some(package) = self.imported_by(import_spec) else { return Resolution::Outside };
        let Some((own, user)) = self.package_and_file(name.tree()) else { return Resolution::Unknown };
        // Only its external tests see what a package's own tests declare.
        let files = package.files_declaring(name.text()).filter(|file| !file.is_test || own.folder == package.folder);
        match self.declared_in(name.text(), files.filter(|file| !file.is_standalone && user.may_see(file))) {
            Some(names) if names.is_empty() && package.is_library => Resolution::Outside,
            names => Resolution::of(names.unwrap_or_default()),
        }
    }

    /// `None` if one of the files cannot be parsed.
    fn declared_in<'m>(&self, name: &str, files: impl Iterator<Item = &'m File<'p>>) -> Option<Vec<Node<'p>>>
    where
        'p: 'm,
    {
        let mut names = Vec::new();
        for file in files {
            names.extend(self.file_scope(file.source.tree().ok()?).names.get(name));
        }
        Some(names)
    }

    /// The top-level declarations of that name, in all builds. `None` if one cannot be parsed.
    pub fn declarations_in(&self, package: &Package<'p>, name: &str) -> Option<Vec<Node<'p>>> {
        self.declared_in(name, package.files_declaring(name))
    }

    /// What a plain `name` would mean at the start of `place`.
    pub fn look_up(&self, name: &str, place: Node<'p>) -> Resolution<'p> {
        let scope = self.file_scope(place.tree());
        if let Some(declared) = scope.local(name, place).or_else(|| scope.names.get(name).copied()) {
            return Resolution::Known(Entity::declared_by(declared));
        }
        let Some((package, user)) = self.package_and_file(place.tree()) else { return Resolution::Unknown };
        match self.declared_in(name, package.files_declaring(name).filter(|file| user.may_see(file))) {
            Some(names) if names.is_empty() => {}
            names => return Resolution::of(names.unwrap_or_default()),
        }
        let is_named = |spec: &&Node<'p>| self.import_name(**spec) == name;
        let is_likely = |spec: &&Node<'p>| spec.field("name").is_some() || usual_name(import_path_of(**spec)) == name;
        let import = |spec: &Node<'p>| Resolution::Known(Entity::Package(*spec));
        // Finding a package's true name reads its folder, so the likely ones are tried first.
        (scope.imports.iter().filter(is_likely).find(is_named).map(import))
            .or_else(|| self.predeclared(name))
            .or_else(|| self.dot_imported(name, &scope.imports))
            .or_else(|| scope.imports.iter().find(is_named).map(import))
            .unwrap_or(Resolution::Unknown)
    }

    /// The local declaration that a plain `name` would mean at the start of `place`.
    pub fn local_at(&self, name: &str, place: Node<'p>) -> Option<Node<'p>> {
        self.file_scope(place.tree()).local(name, place)
    }

    /// The name under which the file knows an import; also `.` or `_`.
    pub fn import_name(&self, import_spec: Node<'p>) -> &'p str {
        let declared = || self.imported_by(import_spec).map(|package| package.name);
        import_spec
            .field("name")
            .map(Node::text)
            .or_else(declared)
            .unwrap_or_else(|| usual_name(import_path_of(import_spec)))
    }

    pub(super) fn predeclared(&self, name: &str) -> Option<Resolution<'p>> {
        if matches!(name, "error" | "any" | "comparable") {
            return self.predeclared_type(name).map(|declared| Resolution::Known(Entity::Type(declared)));
        }
        let mut names = PREDECLARED_VALUES.iter().copied().chain(Basic::NAMED.iter().map(|(name, _)| *name));
        names.find(|known| *known == name).map(|known| Resolution::Known(Entity::Predeclared(known)))
    }

    /// The declaration of `error`, `any` or `comparable`.
    pub fn predeclared_type(&self, name: &str) -> Option<Node<'p>> {
        self.declarations_in(self.packages_in(library::BUILTIN_FOLDER).first()?, name)?.pop()
    }

    fn dot_imported(&self, name: &str, imports: &[Node<'p>]) -> Option<Resolution<'p>> {
        let dotted = imports.iter().filter(|spec| spec.field("name").is_some_and(|alias| alias.kind() == "dot"));
        let mut packages = dotted.filter(|_| syntax::is_exported(name)).filter_map(|spec| self.imported_by(*spec));
        packages
            .find_map(|package| self.declarations_in(package, name).filter(|names| !names.is_empty()))
            .map(Resolution::of)
    }

    /// All declarations of the same top-level name or method, one for each build, `name` among them.
    pub fn variants_of(&self, name: Node<'p>) -> Vec<Node<'p>> {
        let is_shared = |variant: &Node<'p>| self.file_of(*variant).is_some_and(|file| !file.is_standalone);
        let variants = match name.parent() {
            _ if !is_shared(&name) => None,
            Some(method) if method.kind() == "method_declaration" => {
                self.receiver_type(method).and_then(|owner| self.declared_methods(owner, Some(name.text())))
            }
            _ if self.is_top_level(name) => self.package_of(name).and_then(|it| self.declarations_in(it, name.text())),
            _ => None,
        };
        let variants: Vec<Node<'p>> = variants.into_iter().flatten().filter(is_shared).collect();
        if variants.contains(&name) { variants } else { vec![name] }
    }

    /// Whether `name` declares something in its package's scope.
    pub fn is_top_level(&self, name: Node<'p>) -> bool {
        self.file_scope(name.tree()).names.get(name.text()) == Some(&name)
    }

    /// `path.Name` of a top-level declaration, or `path.Type.Name` of a method, as data tables spell it.
    pub fn qualified_name(&self, name: Node<'p>) -> Option<String> {
        let path = self.import_path(self.package_of(name)?)?;
        let declaration = name.parent()?;
        let owner = match declaration.kind() {
            "method_declaration" => syntax::final_name(syntax::receiver(declaration)?.type_node)?,
            "method_elem" => declaration.ancestors().nth(1)?.field("name")?,
            _ => return self.is_top_level(name).then(|| format!("{path}.{}", name.text())),
        };
        Some(format!("{path}.{}.{}", owner.text(), name.text()))
    }

    /// The qualified name of what `name` refers to, also where its package is not at hand.
    pub fn qualified_name_of_use(&self, name: Node<'p>) -> Option<String> {
        match syntax::selector_of(name).map(|(_, operand)| self.meaning(operand)) {
            Some(Meaning::Package(import_spec)) => Some(format!("{}.{}", import_path_of(import_spec), name.text())),
            _ => self.qualified_name(self.resolve(name).entities().first()?.name()?),
        }
    }
}
