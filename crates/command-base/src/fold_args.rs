//! The flags that say how rows are folded and the equation is solved.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ilp_model::Rational;
use knapsack::Engine;
use pairwise::{C, Effort, Lp, Method, Options as ReduceOptions, Order};

use super::args::parse_exact;

/// A flag that takes one of the names in `all`, which the help and the completions then list.
fn named<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|given| given.parse())
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Solving the equation")]
#[allow(missing_docs, reason = "clap would print it as the description of the command")]
pub struct EngineArgs {
    /// The method that solves the equation
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = named(Engine::ALL, Engine::name))]
    pub engine: Engine,
    /// Give the engine the one equation alone, without the folded rows to prune by
    #[arg(long)]
    pub no_guides: bool,
    /// Do not try to recover rows from the weights of an equation that has no guides
    #[arg(long)]
    pub no_unfold: bool,
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Folding")]
#[allow(missing_docs, reason = "clap would print it as the description of the command")]
pub struct FoldArgs {
    /// The rule for the multipliers of each fold [default: best]
    #[arg(long, value_name = "NAME", value_parser = named(Method::ALL, Method::name))]
    pub method: Option<Method>,
    /// The paper's c: b, sums, or two integers such as 2,2 [default: the best of several]
    #[arg(long, short, value_name = "C", allow_hyphen_values = true)]
    c: Option<C>,
    /// The order of the rows: auto, file, or the names of those to fold first, such as cap,demand [default: auto]
    #[arg(long, value_name = "ROWS")]
    order: Option<Order>,
    /// Do not tighten bounds by linear programs
    #[arg(long)]
    no_lp_bounds: bool,
    /// The solver of the linear programs that tighten bounds
    #[arg(long, value_name = "NAME", default_value = "simplex", value_parser = named(Lp::ALL, Lp::name))]
    lp: Lp,
    /// Leave every row and column as it is, and only tighten bounds
    #[arg(long)]
    no_presolve: bool,
    /// Work spent on a small capacity [default: normal; for solve, quick unless the engine gains from more]
    #[arg(long, value_name = "LEVEL", value_parser = named(Effort::ALL, Effort::name))]
    effort: Option<Effort>,
    /// Solutions worse than this objective value are of no interest
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = parse_exact)]
    cutoff: Option<Rational>,
}

impl FoldArgs {
    /// Changes `options` where a flag was given.
    pub fn apply(&self, options: &mut ReduceOptions) {
        options.method = self.method.unwrap_or(options.method);
        if let Some(order) = &self.order {
            options.order = order.clone();
        }
        options.effort = self.effort.unwrap_or(options.effort);
        options.c.clone_from(&self.c);
        (options.lp_bounds, options.lp, options.presolve) = (!self.no_lp_bounds, self.lp, !self.no_presolve);
        options.cutoff.clone_from(&self.cutoff);
    }
}
