use good_lp::{Expression, ProblemVariables, ResolutionError, Solution, SolverModel, variable};
use int_rows::float::ratio;
use int_rows::{Interval, Row, Word};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use run_limits::Limits;

use crate::{Outcome, Relaxation, Simplex, Status};

#[derive(Clone, Debug)]
struct Program {
    costs: Vec<i64>,
    bounds: Vec<Interval<i64>>,
    rows: Vec<Row<i64>>,
}

#[derive(Debug, PartialEq)]
enum Truth {
    Optimum(f64),
    Infeasible,
    Unbounded,
}

fn interval(open: f64) -> impl Strategy<Value = Interval<i64>> {
    let is_open = || prop::bool::weighted(open);
    (-9..3_i64, 0..14_i64, is_open(), is_open()).prop_map(|(lower, width, no_lower, no_upper)| Interval {
        lower: (!no_lower).then_some(lower),
        upper: (!no_upper).then_some(lower + width),
    })
}

fn programs(most: usize, open: f64) -> impl Strategy<Value = Program> {
    (1..most).prop_flat_map(move |columns| {
        let terms = prop::collection::vec((0..columns, -6..7_i64), 1..6);
        let rows =
            prop::collection::vec((terms, interval(0.4)).prop_map(|(terms, sides)| Row::new(terms, sides)), 0..most);
        (prop::collection::vec(-5..6_i64, columns), prop::collection::vec(interval(open), columns), rows)
            .prop_map(|(costs, bounds, rows)| Program { costs, bounds, rows })
    })
}

impl Program {
    /// By minilp, with missing bounds at `far`.
    fn boxed_optimum(&self, far: f64) -> Option<f64> {
        let mut problem = ProblemVariables::new();
        let add = |bounds: &Interval<i64>| {
            let bounds = bounds.map(Word::float);
            problem.add(variable().min(bounds.lower.unwrap_or(-far)).max(bounds.upper.unwrap_or(far)))
        };
        let x: Vec<_> = self.bounds.iter().map(add).collect();
        let objective: Expression = x.iter().zip(&self.costs).map(|(x, cost)| *x * cost.float()).sum();
        let mut model = problem.minimise(objective.clone()).using(good_lp::default_solver);
        for row in &self.rows {
            let sum: Expression = row.terms.iter().map(|(column, factor)| x[*column] * factor.float()).sum();
            row.sides.lower.map(|lower| model.add_constraint(sum.clone().geq(lower.float())));
            row.sides.upper.map(|upper| model.add_constraint(sum.clone().leq(upper.float())));
        }
        match model.solve() {
            Ok(solution) => Some(solution.eval(objective)),
            Err(ResolutionError::Infeasible) => None,
            Err(other) => panic!("{other}"),
        }
    }

    fn truth(&self) -> Truth {
        match (self.boxed_optimum(1e5), self.boxed_optimum(2e5)) {
            (Some(near), Some(far)) if far < near - 1.0 => Truth::Unbounded,
            (Some(near), _) => Truth::Optimum(near),
            _ => Truth::Infeasible,
        }
    }

    fn floats(&self) -> Simplex {
        let bounds: Vec<_> = self.bounds.iter().map(|bounds| bounds.map(Word::float)).collect();
        let mut simplex = Simplex::new(&bounds, &self.rows.iter().map(|row| row.map(Word::float)).collect::<Vec<_>>());
        simplex.set_costs(self.costs.iter().map(Word::float).enumerate());
        simplex
    }

    /// With every row and the costs times `2^shift`, plus a little so that no power of two divides them.
    fn outcome(&self, shift: u32) -> (Outcome, BigInt) {
        let times = (BigInt::from(1) << shift) | BigInt::from(1);
        let rows = self.rows.iter().map(|row| row.map(|number| number * &times)).collect();
        let mut relaxation = Relaxation::new(rows, self.bounds.iter().map(|bounds| bounds.map(Word::wide)).collect());
        let costs: Vec<_> = self.costs.iter().map(|cost| cost * &times).enumerate().collect();
        (relaxation.minimise(&costs, u64::MAX, &Limits::none()).unwrap(), times)
    }
}

fn assert_solves(simplex: &mut Simplex, program: &Program) {
    let status = simplex.solve(u64::MAX, &Limits::none()).unwrap();
    match program.truth() {
        Truth::Optimum(value) => {
            assert_eq!(status, Status::Optimal);
            assert!((simplex.objective() - value).abs() < 1e-5, "{} is not {value}", simplex.objective());
        }
        _ => assert_eq!(status, Status::Infeasible),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 600, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_verdict_is_proved_and_agrees_with_minilp(
        program in programs(9, 0.3),
        shift in prop::sample::select(vec![0_u32, 53, 1023, 3000]),
    ) {
        match (program.outcome(shift), program.truth()) {
            ((Outcome::Bounded(proof), times), Truth::Optimum(value)) => {
                prop_assert!((ratio(&proof.least, &(proof.scale * times)) - value).abs() < 1e-5);
            }
            ((Outcome::Infeasible(_), _), Truth::Infeasible) => {}
            ((Outcome::Ray(_), _), Truth::Unbounded | Truth::Infeasible) => {}
            (outcome, truth) => prop_assert!(false, "{outcome:?} against {truth:?}"),
        }
    }

    #[test]
    fn warm_starts_follow_changes_of_bounds_rows_and_costs(
        mut program in programs(25, 0.0),
        changes in prop::collection::vec((0..5_u8, 0..1000_usize, interval(0.0)), 1..8),
    ) {
        // Rows that hold at the lower bounds keep most programs feasible.
        let corner: Vec<i64> = program.bounds.iter().map(|bounds| bounds.lower.unwrap()).collect();
        program.rows.iter_mut().for_each(|row| row.sides = row.sides.map(|side| side + row.activity(&corner) as i64));
        let mut simplex = program.floats();
        assert_solves(&mut simplex, &program);
        let first_basis = simplex.basis();
        for (kind, pick, range) in changes {
            let column = pick % program.costs.len();
            match kind {
                0 => {
                    program.bounds[column] = range;
                    simplex.set_bounds(column, range.lower.unwrap().float(), range.upper.unwrap().float());
                }
                1 => {
                    program.rows.push(Row::new([(column, 2), (pick / 7 % program.costs.len(), -1)], range));
                    simplex.add_row(&program.rows.last().unwrap().map(Word::float));
                }
                2 if !program.rows.is_empty() => {
                    let gone = pick % program.rows.len();
                    program.rows.remove(gone);
                    simplex.retain_rows(|row| row != gone);
                }
                3 => simplex.set_basis(&first_basis),
                _ => {
                    program.costs[column] = range.lower.unwrap();
                    simplex.set_costs(program.costs.iter().map(Word::float).enumerate());
                }
            }
            assert_solves(&mut simplex, &program);
        }
    }

    #[test]
    fn a_probe_finds_the_branch_s_optimum_and_leaves_the_basis(mut program in programs(10, 0.0)) {
        let mut simplex = program.floats();
        let is_optimal = simplex.solve(u64::MAX, &Limits::none()) == Ok(Status::Optimal);
        let basic = (0..program.costs.len()).find(|&column| simplex.is_basic(column));
        if let Some(column) = basic.filter(|_| is_optimal) {
            let lower = program.bounds[column].lower.unwrap();
            let probed = simplex.probe(column, (lower.float(), lower.float()), f64::INFINITY, 1000);
            assert_solves(&mut simplex, &program);
            program.bounds[column] = Interval::point(lower);
            let optimum = program.boxed_optimum(0.0).unwrap_or(f64::INFINITY);
            prop_assert!(probed == optimum || (probed - optimum).abs() < 1e-5);
        }
    }
}

#[test]
fn a_stored_basis_stays_optimal_when_a_slack_row_before_its_tight_ones_goes() {
    let row = |x: f64, y: f64, side: f64| Row { terms: vec![(0, x), (1, y)], sides: Interval::at_most(side) };
    let rows = [row(1.0, 1.0, 90.0), row(1.0, 2.0, 12.0), row(1.0, 5.0, 90.0), row(2.0, 1.0, 12.0)];
    let mut simplex = Simplex::new(&[Interval::between(0.0, 9.0); 2], &rows);
    simplex.set_costs([(0, -1.0), (1, -1.0)]);
    assert_eq!(simplex.solve(u64::MAX, &Limits::none()), Ok(Status::Optimal));
    let (basis, iterations) = (simplex.basis(), simplex.iterations());
    simplex.retain_rows(|row| row != 0);
    simplex.add_row(&row(3.0, 1.0, 90.0));
    simplex.set_basis(&basis);
    assert_eq!(simplex.solve(u64::MAX, &Limits::none()), Ok(Status::Optimal));
    assert!(simplex.iterations() == iterations && (simplex.objective() + 8.0).abs() < 1e-9);
}

#[test]
fn numbers_beyond_floats_prove_no_more_than_the_box() {
    let huge = BigInt::from(1) << 2000_u32;
    let row = Row::new([(0, BigInt::from(1)), (1, BigInt::from(-1))], Interval::at_least(huge.clone()));
    let mut relaxation = Relaxation::new(vec![row], vec![Interval::between(BigInt::from(0), &huge * 2); 2]);
    let outcome = relaxation.minimise(&[(1, BigInt::from(-1))], u64::MAX, &Limits::none()).unwrap();
    assert!(
        matches!(&outcome, Outcome::Unknown)
            || matches!(&outcome, Outcome::Bounded(proof) if proof.integer_bound() <= -huge)
    );
}
