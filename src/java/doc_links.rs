//! The Javadoc references to a method, which spell its signature.

use super::mentions::Reach;
use super::syntax::is_doc_comment;
use super::{Answer, Class, Method, Model, Type, skim};
use crate::source::{Language, Node};

/// A Javadoc reference such as `Archive#pack(String, boolean)`.
pub struct DocLink<'p> {
    pub comment: Node<'p>,
    /// Where the type of each parameter is written.
    pub parameter_types: Vec<std::ops::Range<usize>>,
}

impl<'p> Model<'p> {
    /// The Javadoc references that spell out the method's parameters.
    pub fn doc_links_to(&self, method: Method<'p>) -> Vec<DocLink<'p>> {
        let (name, count) = (method.name(), self.parameter_types(method).len());
        let link = format!("#{name}(");
        let links_in = |text: &'p str| {
            let hashes = memchr::memmem::find_iter(text.as_bytes(), &link);
            let list = |hash: usize| text[hash + link.len()..].split_once(')').map(|(list, _)| list);
            hashes
                .filter(|hash| list(*hash).is_some_and(|list| list.split(',').count() == count.max(1)))
                .collect::<Vec<_>>()
        };
        let files = self.files_in_reach(&name, Reach::of(method.visibility, method.node)).into_iter();
        let java = files.filter(|file| file.language() == Some(Language::Java));
        let hashes = java.flat_map(|file| {
            links_in(file.text().map_or("", |text| text.as_str())).into_iter().map(move |hash| (file, hash))
        });
        let places = hashes.filter_map(|(file, hash)| Some((file.tree().ok()?.node_at(hash), hash)));
        let in_comments = places.filter(|(comment, _)| is_doc_comment(*comment));
        in_comments.filter_map(|(comment, hash)| self.doc_link(comment, hash, method)).collect()
    }

    fn doc_link(&self, comment: Node<'p>, hash: usize, method: Method<'p>) -> Option<DocLink<'p>> {
        let text = &comment.tree().text()[..comment.end()];
        let is_in_name = |letter: char| skim::is_in_name(letter) || letter == '.';
        let mut offset = hash + method.name().len() + 2;
        let list = text[offset..].split_once(')')?.0;
        let mut parameter_types = Vec::new();
        for parameter in list.split(',').filter(|_| !list.trim().is_empty()) {
            let written = parameter.trim_start_matches([' ', '\t', '\n', '*', '/']);
            let start = offset + parameter.len() - written.len();
            parameter_types.push(start..start + written.find(|letter| !is_in_name(letter)).unwrap_or(written.len()));
            offset += parameter.len() + 1;
        }
        // A class's own comment sees its members.
        let documented =
            std::iter::successors(Some(comment), |node| node.next_sibling()).find(|node| !node.is_comment());
        let at = documented.and_then(Class::declared_by).map_or(comment, Class::body);
        let path = |written: &'p str| written.trim_end_matches("...").split('.').collect::<Vec<_>>();
        let owners: Vec<Class<'p>> = match &text[text[..hash].trim_end_matches(is_in_name).len()..hash] {
            "" => self.classes_at(at).collect(),
            qualifier => self.type_by_path(&path(qualifier), at).class().into_iter().collect(),
        };
        let members = |owner: &Class<'p>| match method.is_constructor() {
            true => (*owner == method.owner).then(|| vec![method]),
            false => Some(self.overloads(*owner, &method.name()).to_vec()).filter(|methods| !methods.is_empty()),
        };
        let declared = self.parameter_types(method);
        let is_alike = |(range, declared): (&std::ops::Range<usize>, &Type<'p>)| {
            let mut element = declared;
            while let Type::Array(inner) = element {
                element = inner;
            }
            let written = &text[range.clone()];
            let named = super::Primitive::named(written.trim_end_matches("..."))
                .map_or_else(|| self.type_by_path(&path(written), at), Type::Primitive);
            self.is_same_type(&named, element) != Answer::No
        };
        let is_link = owners.iter().find_map(members)?.contains(&method)
            && declared.len() == parameter_types.len()
            && parameter_types.iter().zip(declared.iter()).all(is_alike);
        is_link.then_some(DocLink { comment, parameter_types })
    }
}
