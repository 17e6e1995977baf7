//! The columns that gofmt lines up: trailing comments, the values of keyed elements, and the bodies
//! of functions on one line.

use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::one_liners::{self, width};
use crate::change::Edit;
use crate::go::syntax;
use crate::source::{Language, Node, SourceFile, Tree};

/// The edits of `text` that restore gofmt's alignment around `touched`, the ranges of `text` that
/// edits of `before` have just written. The results are sorted and disjoint.
pub fn realign(before: &Tree, text: &str, touched: &[Range<usize>]) -> Vec<Edit> {
    let lines = touched_lines(text, touched);
    if !lines.iter().any(|&start| may_need_work(text, start)) {
        return Vec::new();
    }
    let file = SourceFile::detached(Language::Go, before.path(), text);
    let Ok(tree) = file.tree() else { return Vec::new() };
    let mut layout = Layout::new(tree);
    let mut edits = layout.spread_long_functions(&lines, before);
    let interfaces = layout.opened_by("interface", &lines).into_iter();
    let touched_interfaces =
        interfaces.filter(|it| touched.iter().any(|range| it.start() < range.start && range.end < it.end()));
    edits.extend(touched_interfaces.filter_map(one_liners::spread_interface).flatten());
    let neighbours = lines.iter().flat_map(|&start| [layout.line_before(start), Some(start), layout.line_after(start)]);
    let starts: Vec<usize> = neighbours.flatten().collect();
    let sections = layout.misaligned_sections(starts);
    if !sections.is_empty() {
        // What gofmt had not formatted before is not ours to format.
        let mut earlier = Layout::new(before);
        let all_lines = successors(Some(0), |&start| Layout::new(before).line_after(start)).collect();
        let unformatted: FxHashSet<&str> =
            earlier.misaligned_sections(all_lines).into_iter().flat_map(|it| it.last_cells).collect();
        let formatted = sections.into_iter().filter(|it| !it.last_cells.iter().any(|cell| unformatted.contains(cell)));
        edits.extend(formatted.flat_map(|section| section.edits));
    }
    edits.iter_mut().for_each(|edit| edit.span.file = before.file());
    edits.sort_by_key(|edit| edit.span.range.start);
    edits.dedup_by(|later, earlier| later.span.range.start < earlier.span.range.end);
    edits
}

fn touched_lines(text: &str, touched: &[Range<usize>]) -> BTreeSet<usize> {
    let starts = |range: &Range<usize>| {
        let first = text[..range.start].rfind('\n').map_or(0, |newline| newline + 1);
        let offset = range.start;
        text[range.clone()].match_indices('\n').map(move |(newline, _)| offset + newline + 1).chain([first])
    };
    touched.iter().flat_map(starts).collect()
}

/// A quick look at the line and its neighbours, which spares most files a parse.
fn may_need_work(text: &str, start: usize) -> bool {
    let mut following = text[start..].lines();
    let (line, next) = (following.next().unwrap_or_default(), following.next().unwrap_or_default());
    let previous = text[..start].lines().next_back().unwrap_or_default();
    let has_cells = |line: &str| {
        let code = line.trim_start();
        code.contains(" //") && !code.starts_with("//") || code.contains("  ") || code.ends_with("*/")
    };
    let is_one_liner = (line.contains("func") || line.contains("interface")) && line.contains(" }");
    is_one_liner || [previous, line, next].into_iter().any(has_cells) || line.contains(": ") && line.ends_with(',')
}

struct Layout<'t> {
    tree: &'t Tree,
    /// The functions on one line that are being spread over several.
    spread: Vec<Node<'t>>,
    /// By list, the elements that stay in the section of the line above.
    continuing: FxHashMap<Node<'t>, FxHashSet<Node<'t>>>,
}

/// Consecutive lines whose columns line up.
struct Section<'t> {
    edits: Vec<Edit>,
    /// What a line can be known by, before and after an edit.
    last_cells: Vec<&'t str>,
}

impl<'t> Layout<'t> {
    fn new(tree: &'t Tree) -> Layout<'t> {
        Layout { tree, spread: Vec::new(), continuing: FxHashMap::default() }
    }

    fn line_before(&self, start: usize) -> Option<usize> {
        start.checked_sub(1).map(|newline| self.tree.line_start(newline))
    }

    fn line_after(&self, start: usize) -> Option<usize> {
        Some(self.tree.line_end(start) + 1).filter(|&next| next < self.tree.text().len())
    }

    /// The nodes that have the keyword on one of the lines.
    fn opened_by(&self, keyword: &str, lines: &BTreeSet<usize>) -> Vec<Node<'t>> {
        let tree = self.tree;
        let offsets = lines.iter().flat_map(|&start| {
            tree.text()[start..tree.line_end(start)].match_indices(keyword).map(move |(offset, _)| start + offset)
        });
        offsets.map(|offset| tree.node_at(offset)).filter(|it| it.kind() == keyword).filter_map(Node::parent).collect()
    }

    fn spread_long_functions(&mut self, lines: &BTreeSet<usize>, before: &Tree) -> Vec<Edit> {
        let functions = self.opened_by("func", lines).into_iter();
        self.spread = functions.filter(|function| one_liners::is_too_long(*function)).collect();
        if !self.spread.is_empty() && before.mentions("func").filter_map(Node::parent).any(one_liners::is_too_long) {
            self.spread.clear();
        }
        let depth = |function: Node<'t>| self.spread.iter().filter(|outer| outer.contains(function)).count() - 1;
        self.spread.iter().flat_map(|function| one_liners::spread(*function, depth(*function))).collect()
    }

    fn is_one_line(&self, node: Node<'t>) -> bool {
        !node.text().contains('\n') && !self.spread.iter().any(|function| node.contains(*function))
    }

    fn misaligned_sections(&mut self, starts: Vec<usize>) -> Vec<Section<'t>> {
        let mut seen = FxHashSet::default();
        let mut sections = Vec::new();
        for mut start in starts {
            if seen.contains(&start) || self.cells(start).len() < 2 {
                continue;
            }
            while let Some(above) = self.line_before(start).filter(|&above| self.cells(above).len() > 1)
                && self.continues_section(start)
            {
                start = above;
            }
            let mut rows = vec![self.cells(start)];
            seen.insert(start);
            while let Some(below) = self.line_after(start).filter(|&below| self.cells(below).len() > 1)
                && self.continues_section(below)
            {
                rows.push(self.cells(below));
                seen.insert(below);
                start = below;
            }
            sections.extend(Some(self.align(&rows)).filter(|section| !section.edits.is_empty()));
        }
        sections
    }

    /// The largest piece of a list that starts the line.
    fn item_at(&self, start: usize) -> Option<Node<'t>> {
        let offset = start + self.tree.indentation_at(start).len();
        let token = Some(self.tree.node_at(offset)).filter(|token| token.start() == offset && !token.is_comment())?;
        let is_item = |outer: &Node<'t>| {
            outer.start() == offset && !matches!(outer.kind(), "statement_list" | "expression_list" | "source_file")
        };
        token.ancestors().take_while(|outer| outer.start() == offset).filter(is_item).last().or(Some(token))
    }

    /// The pieces of a line that gofmt sets apart by padding.
    fn cells(&self, start: usize) -> Vec<Range<usize>> {
        let (text, end) = (self.tree.text(), self.tree.line_end(start));
        let Some(item) = self.item_at(start).filter(|item| item.start() < end) else { return Vec::new() };
        if self.spread.iter().any(|function| (start..end).contains(&function.start())) {
            return Vec::new();
        }
        let has_siblings = || item.parent().is_some_and(|list| list.children().nth(1).is_some());
        let second = match item.kind() {
            "keyed_element" if self.is_one_line(item) && has_siblings() => item.field("value"),
            "function_declaration" | "method_declaration" if self.is_one_line(item) => item.field("body"),
            _ => None,
        };
        let last = self.tree.node_at(end - 1);
        let comment = Some(last).filter(|last| last.is_comment() && last.end() == end && last.start() > item.start());
        // After a block comment, a single blank stands before the next.
        let comment = comment.filter(|comment| !text[..comment.start()].trim_end().ends_with("*/"));
        let starts: Vec<usize> = [Some(item), second, comment].into_iter().flatten().map(Node::start).collect();
        let ends = starts.iter().skip(1).chain([&end]).map(|&next| text[..next].trim_end().len());
        starts.iter().zip(ends).map(|(&start, end)| start..end).collect()
    }

    /// Whether gofmt lines this line up with the one above.
    fn continues_section(&mut self, start: usize) -> bool {
        let (Some(item), Some(above)) = (self.item_at(start), self.line_before(start)) else { return false };
        let Some(list) = item.parent().filter(|_| self.tree.indentation_at(start) == self.tree.indentation_at(above))
        else {
            return false;
        };
        let previous = successors(item.previous_sibling(), |it| it.previous_sibling())
            .find(|it| it.is_named() && !it.is_comment());
        let follows_one_line = previous.is_some_and(|previous| self.is_one_line(previous));
        match list.kind() {
            _ if !item.is_named() => false,
            "argument_list" | "literal_value" | "expression_list" => {
                if !self.continuing.contains_key(&list) {
                    self.continuing.insert(list, self.continuing_elements(list));
                }
                self.continuing.get(&list).is_some_and(|elements| elements.contains(&item))
            }
            "source_file" => !syntax::is_function(item) || self.is_one_line(item),
            "statement_list"
            | "interface_type"
            | "field_declaration_list"
            | "var_spec_list"
            | "const_declaration"
            | "type_declaration"
            | "import_spec_list" => follows_one_line,
            "selector_expression" => true,
            _ => false,
        }
    }

    /// gofmt starts a new section at an element whose size is far from that of those before it.
    fn continuing_elements(&self, list: Node<'t>) -> FxHashSet<Node<'t>> {
        const SMALL: usize = 40;
        const MAX_RATIO: f64 = 2.5;
        let mut continuing = FxHashSet::default();
        let is_measured =
            list.kind() != "expression_list" || list.parent().is_some_and(|it| it.kind() == "expression_case");
        let (mut logarithms, mut count, mut previous_size, mut previous_started_line) = (0.0, 0, 0, false);
        let mut previous_end = list.start();
        for element in list.children().filter(|_| is_measured) {
            let size =
                if self.is_one_line(element) { width(element.field("key").unwrap_or(element).text()) } else { 0 };
            let ratio = size as f64 / f64::exp(logarithms / f64::from(count));
            let is_alike =
                count == 0 || previous_size <= SMALL && size <= SMALL || 1.0 < ratio * MAX_RATIO && ratio < MAX_RATIO;
            let gap = &self.tree.text()[previous_end..element.start()];
            let starts_line = gap.contains('\n');
            let continues = previous_size > 0 && size > 0 && is_alike && previous_started_line;
            continuing.extend(continues.then_some(element));
            if starts_line && (!continues || gap.matches('\n').count() > 1) {
                (logarithms, count) = (0.0, 0);
            }
            if size > 0 {
                (logarithms, count) = (logarithms + (size as f64).ln(), count + 1);
            }
            (previous_size, previous_started_line, previous_end) = (size, starts_line, element.end());
        }
        continuing
    }

    fn align(&self, rows: &[Vec<Range<usize>>]) -> Section<'t> {
        let text = self.tree.text();
        let mut edits = Vec::new();
        for column in 0..rows.iter().map(Vec::len).max().unwrap_or_default() {
            for block in rows.split(|cells| cells.len() <= column + 1) {
                let width_in = |cells: &Vec<Range<usize>>| width(&text[cells[column].clone()]);
                let widest = block.iter().map(width_in).max().unwrap_or_default();
                for cells in block {
                    let (gap, padding) =
                        (cells[column].end..cells[column + 1].start, " ".repeat(widest - width_in(cells) + 1));
                    edits.extend((text[gap.clone()] != padding).then(|| Edit::replace(self.tree.span(gap), padding)));
                }
            }
        }
        Section { edits, last_cells: rows.iter().filter_map(|cells| text.get(cells.last()?.clone())).collect() }
    }
}
