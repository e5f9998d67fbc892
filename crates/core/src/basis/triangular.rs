//! The block-triangular form of the tight rows, and its changes.

use alloc::vec;
use alloc::vec::Vec;

use super::blocks::Blocks;
use super::matching::{Column, Matching};
use super::order::Order;
use crate::algebra::{ColumnId, Entry, Id, Matrix, RowId, Singular, Table};

/// A column that the search for an alternating path has reached, by an entry of `row`.
#[derive(Clone, Copy, Debug)]
struct Link {
    row: RowId,
    column: ColumnId,
    coefficient: f64,
    parent: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Triangular {
    pub matching: Matching,
    pub order: Order,
    pub blocks: Blocks,

    // Scratch.
    links: Vec<Link>,
    seeds: Vec<ColumnId>,
}

impl Triangular {
    pub fn with_capacity(columns: usize) -> Self {
        Self {
            matching: Matching {
                columns: Table::with_capacity(columns),
                rows: Table::with_capacity(4 * columns),
            },
            order: Order::with_capacity(columns),
            blocks: Blocks::default(),
            links: Vec::with_capacity(32),
            seeds: Vec::with_capacity(32),
        }
    }

    /// Takes in the next column, defined by its `anchor`.
    pub fn push_column(&mut self, anchor: RowId) {
        let id = self.matching.columns.next_id();
        let column = Column { definition: anchor, diagonal: 1.0, anchor, position: 0, block: None, mark: 0 };
        self.matching.columns.push(column);
        self.matching.rows.put(anchor, Some(id));
        self.order.append(&mut self.matching, &self.blocks, id);
    }

    #[inline]
    pub fn redefine(&mut self, matrix: &Matrix, row: RowId, entry: Entry) {
        let released = self.matching.columns[entry.column].definition;
        self.matching.rows[released] = None;
        self.matching.define(entry.column, row, entry.coefficient);
        if matrix.row(row).len() > 1 {
            self.order.append(&mut self.matching, &self.blocks, entry.column);
        }
    }

    /// Makes `row` tight in the place of `released`. If the result is singular, it is still ordered, so the
    /// exchange can be reversed.
    pub fn exchange(&mut self, matrix: &Matrix, row: RowId, released: RowId) -> Result<(), Singular> {
        let target = self.matching.rows[released].ok_or(Singular)?;
        let floor = self.matching.columns[target].position;
        let last = self.find_path(
            matrix,
            row,
            |column| column.position >= floor,
            |column| column.definition == released,
        );
        let mut link = Some(last.ok_or(Singular)?);
        self.matching.rows[released] = None;

        // Along the path, each row now defines the column that it reached.
        self.seeds.clear();
        let mut is_ordered = true;
        while let Some(Link { row, column, coefficient, parent }) = link.map(|link| self.links[link as usize])
        {
            self.matching.define(column, row, coefficient);
            let Column { position, block, .. } = self.matching.columns[column];
            is_ordered = is_ordered
                && block.is_none()
                && matrix
                    .row(row)
                    .iter()
                    .all(|entry| self.matching.columns[entry.column].position <= position);
            self.seeds.push(column);
            if let Some(block) = block {
                self.seeds.extend(&self.blocks[block].members);
                self.blocks.dissolve(&mut self.matching, block);
            }
            link = parent;
        }
        if is_ordered {
            Ok(())
        } else {
            self.order.repair(matrix, &mut self.matching, &mut self.blocks, &self.seeds)
        }
    }

    /// Searches breadth first from `row`, through the definitions of the columns that are `open`, for a column
    /// that `is_goal`. Returns the last link.
    fn find_path(
        &mut self,
        matrix: &Matrix,
        mut row: RowId,
        is_open: impl Fn(&Column) -> bool,
        is_goal: impl Fn(&Column) -> bool,
    ) -> Option<u32> {
        self.links.clear();
        let mut parent = None;
        let found = 'search: loop {
            for &Entry { column: id, coefficient, .. } in matrix.row(row) {
                let column = &mut self.matching.columns[id];
                if column.mark == 0 && is_open(column) {
                    column.mark = 1;
                    self.links.push(Link { row, column: id, coefficient, parent });
                    if is_goal(column) {
                        break 'search Some(self.links.len() as u32 - 1);
                    }
                }
            }
            let next = parent.map_or(0, |parent| parent + 1);
            let Some(link) = self.links.get(next as usize) else { break None };
            (row, parent) = (self.matching.columns[link.column].definition, Some(next));
        };
        self.links.iter().for_each(|link| self.matching.columns[link.column].mark = 0);
        self.order.work += self.links.len() as u64;
        found
    }

    /// Makes just `rows` tight, with the anchors of all columns but the `defined` ones, of which there are as many.
    pub fn install(&mut self, matrix: &Matrix, rows: &[RowId], defined: &[ColumnId]) -> Result<(), Singular> {
        self.matching.rows.fill(None);
        for id in self.matching.columns.ids() {
            if let Some(block) = self.matching.columns[id].block {
                self.blocks.dissolve(&mut self.matching, block);
            }
            self.matching.define(id, self.matching.columns[id].anchor, 1.0);
        }
        for &id in defined {
            self.matching.rows[self.matching.columns[id].anchor] = None;
        }
        self.match_singletons(matrix, rows);
        // The rest are matched along alternating paths. Meanwhile, the position 1 marks their columns.
        for column in self.matching.columns.iter_mut() {
            column.position = self.matching.rows[column.definition].is_none().into();
        }
        for &row in rows {
            if self.matching.rows[row].is_none() {
                let last = self.find_path(matrix, row, |column| column.position == 1, Column::is_anchored);
                let mut link = Some(last.ok_or(Singular)?);
                while let Some(Link { row, column, coefficient, parent }) =
                    link.map(|link| self.links[link as usize])
                {
                    self.matching.define(column, row, coefficient);
                    link = parent;
                }
            }
        }
        self.order.clear();
        self.seeds.clear();
        self.seeds.extend(self.matching.columns.ids());
        self.order.repair(matrix, &mut self.matching, &mut self.blocks, &self.seeds)
    }

    /// Matches each of `rows` that has only one unmatched column, or comes to, which is all of a triangular basis.
    fn match_singletons(&mut self, matrix: &Matrix, rows: &[RowId]) {
        let is_unmatched = |matching: &Matching, entry: &Entry| {
            matching.rows[matching.columns[entry.column].definition].is_none()
        };
        let (mut counts, mut ready) = (vec![0_u32; matrix.row_count()], Vec::with_capacity(rows.len()));
        for &row in rows {
            counts[row.index()] =
                matrix.row(row).iter().filter(|entry| is_unmatched(&self.matching, entry)).count() as u32;
            ready.extend((counts[row.index()] == 1).then_some(row));
        }
        while let Some(row) = ready.pop() {
            let Some(entry) = matrix.row(row).iter().find(|entry| is_unmatched(&self.matching, entry)) else {
                continue;
            };
            self.matching.define(entry.column, row, entry.coefficient);
            for item in matrix.column(entry.column) {
                let count = &mut counts[item.row.index()];
                *count = count.saturating_sub(1);
                ready.extend((*count == 1).then_some(item.row));
            }
        }
    }
}
