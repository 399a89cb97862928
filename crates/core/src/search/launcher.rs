//! From a setting to its numbered searches.

use std::sync::Arc;

use queens_mcmc::{Chain, Ladder, Layout, Stream};

use super::walker::Walker;
use super::{AnyEngine, Clash, Method, Search, Setting};
use crate::board::{BoardAuto, Decision, ExactSearch, Instance, MinConflicts, Opening, SwapBoard};
use crate::cube::{Cube, CubeAuto, CutSearch, Rules, Start, first_sites, sites_of};
use crate::{Invalid, Parameter, Shape};

/// What the searches of one setting share.
#[derive(Debug)]
pub struct Launcher {
    setting: Setting,
    identity: String,
    seed: u64,
    instance: Result<Instance, Clash>,
    /// The sites of a cube to start from.
    given: Option<Vec<u32>>,
    layout: Option<Arc<Layout>>,
}

impl Launcher {
    /// Prepares a setting, which for tempering means a pilot run. Returns `None` if `keep_going`
    /// said no before that was done.
    ///
    /// # Errors
    /// As [`Setting::check`].
    pub fn new(
        setting: &Setting,
        seed: u64,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        setting.check()?;
        let cube = setting.from.as_deref().filter(|from| from.shape() == Shape::Cube);
        let mut launcher = Self {
            setting: setting.clone(),
            identity: setting.identity(),
            seed,
            instance: setting.given().instance().map_err(|pins| Clash(pins.clone())),
            given: cube.map(|cube| sites_of(cube, setting.search_space())).transpose()?,
            layout: None,
        };
        if let (Method::Tempering, Ok(instance)) = (setting.method, &launcher.instance) {
            let mut stream = Stream::for_job(&launcher.identity, seed, u64::MAX);
            let layout = if launcher.measures_a_board() {
                SwapBoard::measuring_layout(instance, setting.accept, &mut stream, keep_going)
            } else {
                let walker = launcher.walker(instance, &mut stream);
                let mut pilot = walker.pilot();
                pilot.accept = setting.accept;
                pilot.run(walker, &mut stream, keep_going)
            };
            let Some(layout) = layout else { return Ok(None) };
            launcher.layout = Some(Arc::new(layout));
        }
        Ok(Some(launcher))
    }

    /// Starts the search with this number. It depends on the setting, seed and number alone.
    pub fn start(&self, chain: u64) -> Search {
        let setting = &self.setting;
        let start = match setting.method {
            _ if setting.from.is_some() => "file".to_owned(),
            _ if setting.uses(Parameter::Start) => setting.start.to_string(),
            Method::Auto => Start::Greedy.to_string(),
            Method::Exact => "empty".to_owned(),
            _ => Start::Random.to_string(),
        };
        let engine = self.engine(Stream::for_job(&self.identity, self.seed, chain));
        Search { engine, max_steps: setting.max_steps, start }
    }

    fn engine(&self, mut stream: Stream) -> AnyEngine {
        let (setting, from) = (&self.setting, self.setting.from.as_deref());
        let instance = match &self.instance {
            Ok(instance) => instance,
            Err(clash) => return AnyEngine::Clash(clash.clone()),
        };
        if let Some(layout) = &self.layout {
            let start = |stream: &mut Stream| self.walker(instance, stream);
            return AnyEngine::Ladder(Box::new(match setting.measure {
                true => Ladder::measure(layout.clone(), setting.max_steps, start, stream),
                false => Ladder::search(layout.clone(), start, stream),
            }));
        }
        match (setting.method, setting.shape) {
            (Method::Auto | Method::Exact, Shape::Board) if Decision::takes(instance) => {
                let later = stream.clone().fork();
                let opening = match setting.method {
                    Method::Auto => {
                        Opening::Auto(BoardAuto::new(instance.clone(), from, stream).into())
                    }
                    _ => Opening::Exact(ExactSearch::new(instance, stream).into()),
                };
                AnyEngine::Decision(
                    Decision::new(instance.clone(), opening, setting.simd, later).into(),
                )
            }
            (Method::Auto, Shape::Board) => {
                AnyEngine::BoardAuto(Box::new(BoardAuto::new(instance.clone(), from, stream)))
            }
            (Method::Auto, Shape::Cube) => {
                let (lattices, given) = (setting.start == Start::Lattice, self.given.clone());
                if lattices && given.is_none() && CutSearch::suits(setting.n) {
                    return AnyEngine::Cuts(Box::new(CutSearch::new(setting.n, stream)));
                }
                let auto = CubeAuto::new(setting.n, lattices, given, setting.simd, stream);
                AnyEngine::CubeAuto(Box::new(auto))
            }
            (Method::MinConflicts, _) => {
                let is_random = setting.uses(Parameter::Start) && setting.start == Start::Random;
                AnyEngine::MinConflicts(Box::new(MinConflicts::new(
                    instance, from, is_random, stream,
                )))
            }
            (Method::Exact, _) => AnyEngine::Exact(Box::new(ExactSearch::new(instance, stream))),
            (Method::Metropolis | Method::Tempering, _) => {
                let (walker, schedule) =
                    (self.walker(instance, &mut stream), setting.search_schedule());
                let chain = Chain::new(walker, setting.accept, schedule, setting.max_steps, stream);
                AnyEngine::Chain(Box::new(chain))
            }
        }
    }

    fn measures_a_board(&self) -> bool {
        let setting = &self.setting;
        setting.shape == Shape::Board && setting.uses(Parameter::Measure) && setting.measure
    }

    fn walker(&self, instance: &Instance, stream: &mut Stream) -> Walker {
        let Setting { shape, n, space, start, shuffle, torus, simd, .. } = self.setting;
        match shape {
            Shape::Board => {
                let board = SwapBoard::new(instance, self.setting.from.as_deref(), stream);
                Walker::Board(if self.measures_a_board() { board.ready_for_focus() } else { board })
            }
            Shape::Cube => {
                let sites =
                    self.given.clone().unwrap_or_else(|| first_sites(n, space, start, stream));
                let rules = Rules { n, space, torus, shuffle, follow_ordinary: true, simd };
                Cube::new(rules, sites).into()
            }
        }
    }
}
