//! Blocks: sets of columns whose definitions are simultaneous equations.

use alloc::vec::Vec;

use super::matching::{BlockId, Matching};
use crate::algebra::{ColumnId, Elimination, Id, Lu, Matrix, RowId, Singular, Table};

/// The columns of a block, and the factors of their definitions, restricted to those columns.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub members: Vec<ColumnId>,
    pub factors: Lu,
}

/// All blocks. Dissolved ones keep their buffers for the next.
#[derive(Clone, Debug, Default)]
pub struct Blocks {
    blocks: Table<BlockId, Block>,
    vacant: Vec<BlockId>,
    /// The entries of all factors that have been made.
    pub work: u64,

    // Scratch.
    elimination: Elimination,
    rows: Vec<RowId>,
}

impl Blocks {
    /// Makes `members`, which share a position, a block, unless they are one already.
    pub fn form(
        &mut self,
        matrix: &Matrix,
        matching: &mut Matching,
        members: &[ColumnId],
    ) -> Result<(), Singular> {
        if matching.columns[members[0]].block.is_some_and(|id| self.blocks[id].members.len() == members.len())
        {
            return Ok(());
        }
        for &member in members {
            if let Some(block) = matching.columns[member].block {
                self.dissolve(matching, block);
            }
        }
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            BlockId::new(self.blocks.len() - 1)
        });
        members.iter().for_each(|&member| matching.columns[member].block = Some(id));
        self.blocks[id].members.clear();
        self.blocks[id].members.extend_from_slice(members);
        self.factorise(matrix, matching, id)
    }

    fn factorise(&mut self, matrix: &Matrix, matching: &mut Matching, id: BlockId) -> Result<(), Singular> {
        let (Block { members, factors }, columns) = (&mut self.blocks[id], &mut matching.columns);
        // Sorted, the factors depend on the block alone: a basis gives the same bits however it was reached.
        members.sort_unstable();
        self.rows.clear();
        self.rows.extend(members.iter().map(|&member| columns[member].definition));
        self.rows.sort_unstable();
        members.iter().zip(1..).for_each(|(&member, number)| columns[member].mark = number);
        self.elimination.start(members.iter().map(|member| member.index() as u32));
        for &row in &self.rows {
            let entries = matrix.row(row).iter().map(|entry| (&columns[entry.column], entry.coefficient));
            let own = entries.filter(|(column, _)| column.block == Some(id));
            self.elimination
                .push_row(row.index() as u32, own.map(|(column, value)| (column.mark - 1, value)));
        }
        members.iter().for_each(|&member| columns[member].mark = 0);
        let outcome = self.elimination.factorise(factors);
        self.work += factors.size() as u64;
        outcome
    }

    pub fn dissolve(&mut self, matching: &mut Matching, id: BlockId) {
        self.blocks[id].members.iter().for_each(|&member| matching.columns[member].block = None);
        self.vacant.push(id);
    }
}

impl core::ops::Index<BlockId> for Blocks {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id]
    }
}
