//! Telling things apart by what differs between them.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

const LONGEST_TEXT: usize = 72;

/// Whether a setting differs between some searches or runs, each given as its method and its value.
/// That one method lacks the setting is no difference, since the methods' names are one.
pub(super) fn differs<M, V>(values: impl Iterator<Item = (M, Option<V>)> + Clone) -> bool
where
    M: Clone + Eq + std::hash::Hash,
    V: Clone + Eq + std::hash::Hash,
{
    !values.clone().filter_map(|(_, value)| value).all_equal()
        || !values.unique().map(|(method, _)| method).all_unique()
}

/// Short forms for the texts that are long lists, as a table of β can run to pages. Each keeps its
/// first item, and those at which it parts from the others.
pub(super) struct Abridger<'a>(HashMap<&'a str, String>);

impl<'a> Abridger<'a> {
    pub(super) fn of(texts: impl Iterator<Item = &'a str>) -> Self {
        let long = texts.filter(|text| text.len() > LONGEST_TEXT).unique().collect_vec();
        let items = long.iter().map(|text| items_of(text)).collect_vec();
        let mut kept = vec![BTreeSet::from([0]); long.len()];
        let mut groups = vec![(0, (0..long.len()).collect_vec())];
        while let Some((position, group)) = groups.pop() {
            if group.len() < 2 {
                continue;
            }
            let parts = group.iter().copied().into_group_map_by(|&at| items[at].get(position));
            if parts.len() > 1 {
                group.iter().for_each(|&at| _ = kept[at].insert(position));
            }
            groups.extend(parts.into_values().map(|part| (position + 1, part)));
        }
        let short = items.iter().zip(kept).map(|(items, kept)| {
            let shown =
                items.iter().enumerate().map(|(at, item)| kept.contains(&at).then_some(*item));
            shown.dedup_by(|a, b| a.or(*b).is_none()).map(|item| item.unwrap_or("…")).collect()
        });
        Self(long.iter().copied().zip(short).collect())
    }

    pub(super) fn short<'b>(&'b self, text: &'b str) -> &'b str {
        self.0.get(text).map_or(text, String::as_str)
    }
}

/// Each item has its separator. Cells, which hold commas, are parted by spaces.
fn items_of(text: &str) -> Vec<&str> {
    text.split_inclusive(if text.contains(' ') { ' ' } else { ',' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_keep_the_items_that_differ() {
        let table = |odd: &[usize], rows| {
            let row = |step| format!("{step}={}", if odd.contains(&step) { 9 } else { 1 });
            format!("table:{}", (0..rows).map(row).join(","))
        };
        let texts =
            [table(&[], 40), table(&[20], 40), table(&[20, 30], 40), table(&[], 30), "log".into()];
        let abridger = Abridger::of(texts.iter().map(String::as_str));
        assert_eq!(
            texts.each_ref().map(|text| abridger.short(text)),
            [
                "table:0=1,…20=1,…29=1,…",
                "table:0=1,…20=9,…30=1,…",
                "table:0=1,…20=9,…30=9,…",
                "table:0=1,…20=1,…29=1",
                "log"
            ]
        );
    }
}
