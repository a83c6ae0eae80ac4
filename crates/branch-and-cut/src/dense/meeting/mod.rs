//! Meeting in the middle, which settles a node of 0-1 items whose count is fixed without any relaxation.
//!
//! A *flip* moves one item to its other bound. A point is a set of flips away from where the node's items stand, and if
//! it is within the cutoff then the reduced costs of its flips fit the gap.
//! All sets of the *inner* flips, which are the basic items and the cheapest others, go into an [index]. Each set of
//! *outer* flips that fits the gap asks the index for inner sets that fit the room which it leaves.
//!
//! The tests only ever let too much through: rows are rounded outwards to integers, and [gap]s upwards. What passes
//! them is checked exactly.
//!
//! Source: Horowitz and Sahni, "Computing partitions with applications to the knapsack problem" (1974).

mod flips;
mod gap;
mod index;
mod plan;

use fearless_simd::Simd;

use self::flips::Flips;
use self::gap::{Gap, MOST_FLIPS};
use self::index::Index;
pub(super) use self::plan::Bounded;
use self::plan::{Plan, QUERY_WORK};
use super::lanes::Lanes;
use super::program::Program;
use super::tuning::TUNING;

pub(super) enum Met {
    /// The node has no point within the cutoff.
    Nothing,
    /// A point within the cutoff. There may be others.
    Point(Vec<i64>),
    /// Branching is likely to be quicker.
    Declined,
}

/// What a set of outer flips leaves. Only those from `next` may still join it.
#[derive(Clone, Copy)]
struct Parent<const V: usize> {
    room: Lanes<V>,
    gap: Gap,
    count: i32,
    next: usize,
}

pub(super) struct Meeting<'a, const V: usize> {
    program: &'a Program<'a, V>,
    index: Index<V>,
    /// The inner flips whose index fits the memory.
    most_inner: usize,
    /// The nodes to decline after a search that overran its plan, and the number of those searches.
    pause: u64,
    overruns: u64,
}

impl<'a, const V: usize> Meeting<'a, V> {
    pub(super) fn new(program: &'a Program<'a, V>, most_bytes: u64) -> Self {
        let most_inner =
            (1..=TUNING.most_inner_flips).take_while(|&flips| Index::<V>::bytes_for(flips) <= most_bytes).count();
        Self { program, index: Index::default(), most_inner, pause: 0, overruns: 0 }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.index.bytes()
    }

    /// Looks for a point of the node within the cutoff, unless branching should be quicker.
    #[inline(always)]
    pub(super) fn settle<S: Simd>(&mut self, simd: S, bounded: &Bounded<V>, work: &mut u64) -> Met {
        if self.pause > 0 {
            self.pause -= 1;
            return Met::Declined;
        }
        let Some(plan) = Plan::new(self.program, bounded, self.most_inner, work) else { return Met::Declined };
        let flips = Flips::new(self.program, bounded, &plan);
        self.index.build(simd, &flips, self.program.first_row);
        *work += plan.index_work;
        let met = self.search(simd, &flips, bounded, *work + TUNING.meeting_overrun * plan.work, work);
        if matches!(met, Met::Declined) {
            self.overruns += 1;
            self.pause = TUNING.overrun_pause * self.overruns * self.overruns;
        }
        met
    }

    /// Goes through the sets of outer flips depth first, until `work` passes `most_work`.
    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, flips: &Flips<V>, bounded: &Bounded<V>, most_work: u64, work: &mut u64) -> Met {
        let (mut room, mut gap, mut count, mut next) = (flips.room, flips.gap, flips.count, 0);
        let (mut parents, mut depth) = ([Parent { room, gap, count, next }; MOST_FLIPS], 0);
        let mut fitting = Vec::new();
        loop {
            // Slack in the key row costs too, so an inner set that leaves more than the gap buys is beyond the cutoff.
            let least = room[flips.key] - gap.most_slack(flips.slack_for_cost);
            *work += QUERY_WORK + self.index.find(simd, &room, least, count, &mut fitting);
            while let Some(inner) = fitting.pop() {
                let taken = parents[..depth].iter().map(|parent| parent.next - 1);
                let point = flips.point(self.program, bounded, inner, taken);
                *work += (8 * V * point.len()) as u64;
                let system = self.program.system;
                if system.admits(&point) && system.cost_of(&point) as f64 * self.program.unit <= bounded.cutoff {
                    return Met::Point(point);
                } else if *work > most_work {
                    return Met::Declined;
                }
            }
            // The flips rise in cost, and none gives any back. So if one exceeds the gap, so does every later set.
            while flips.outer.get(next).is_none_or(|flip| gap.is_below(flip.cost)) {
                if depth == 0 {
                    return Met::Nothing;
                } else if *work > most_work {
                    return Met::Declined;
                }
                depth -= 1;
                Parent { room, gap, count, next } = parents[depth];
            }
            let flip = &flips.outer[next];
            next += 1;
            parents[depth] = Parent { room, gap, count, next };
            room.add_multiple(simd, -1.0, &flip.entries);
            (gap, count, depth) = (gap.less(flip.cost), count - flip.count, depth + 1);
        }
    }
}
