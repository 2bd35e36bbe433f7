//! What each branch of a state may still touch in this instant, and which branches must therefore
//! be tried first.
//!
//! It is enough to try a set of branches if nothing that the others can do without them clashes
//! with the next step of any (a *stubborn set*, after Valmari). What the others can do is not
//! guessed from their code. It is read off the search of a member's successor, in which they all
//! still run, up to and including their first clash.

use std::ops::Range;

use crate::eval::footprint::{Standing, TermSite, Touch};
use crate::eval::value::Address;

/// Touches, each with the site that must move before it can happen. After a `||`, that is the `||`.
#[derive(Clone, Default)]
pub struct Future {
    /// Sorted, without repeats.
    touches: Vec<(Touch, u32)>,
    /// Whether it leads to a cycle, whose touches are not all known.
    pub is_unknown: bool,
}

/// How a step changed the list of sites: it replaced a range by some new ones.
#[derive(Clone)]
pub struct Rewrite {
    pub replaced: Range<usize>,
    pub new: usize,
}

/// What the next step of a branch does, whatever it chooses on the way.
#[derive(Default)]
pub struct NextStep {
    pub touches: Vec<Touch>,
    /// The `||`s of which it may end an operand that is not the last.
    pub leaves: Vec<usize>,
}

/// A set of branches, ready or not, that is being made stubborn.
pub struct Stubborn<'a> {
    sites: &'a [TermSite],
    pub members: Vec<usize>,
    is_member: Vec<bool>,
}

impl Future {
    pub fn unknown() -> Future {
        Future {
            touches: Vec::new(),
            is_unknown: true,
        }
    }

    pub fn size(&self) -> usize {
        self.touches.len()
    }

    pub fn is_empty(&self) -> bool {
        self.touches.is_empty() && !self.is_unknown
    }

    pub fn add(&mut self, touches: impl Iterator<Item = (Touch, usize)>) {
        self.touches
            .extend(touches.map(|(touch, site)| (touch, site as u32)));
        self.touches.sort();
        self.touches.dedup();
    }

    /// Adds the future of a successor. Objects from `fresh` on did not exist before the step.
    pub fn add_later(&mut self, later: &Future, rewrite: &Rewrite, fresh: usize) {
        let Range { start, end } = rewrite.replaced;
        let old = later
            .touches
            .iter()
            .filter(|(touch, _)| (touch.object as usize) < fresh || touch.object >= Touch::OUTPUT);
        self.is_unknown |= later.is_unknown;
        self.add(old.map(|&(touch, site)| match site as usize {
            site if site < start => (touch, site),
            site if site < start + rewrite.new => (touch, start),
            site => (touch, site - start - rewrite.new + end),
        }));
    }

    /// A guess at the future of a successor, which serves only to choose where to start.
    pub fn after(&self, rewrite: &Rewrite) -> Future {
        let Range { start, end } = rewrite.replaced;
        let moved = self
            .touches
            .iter()
            .filter_map(|&(touch, site)| match site as usize {
                site if site < start => Some((touch, site as u32)),
                site if site < end => (rewrite.new > 0).then_some((touch, start as u32)),
                site => Some((touch, (site - end + start + rewrite.new) as u32)),
            });
        Future {
            touches: moved.collect(),
            is_unknown: false,
        }
    }

    /// The same with other names for its objects, and so no longer sorted.
    pub fn renamed(&self, name: impl Fn(u32) -> Option<u32>) -> Future {
        let rename = |&(touch, site): &(Touch, u32)| {
            let object = if touch.object >= Touch::OUTPUT {
                touch.object
            } else {
                name(touch.object)?
            };
            Some((Touch { object, ..touch }, site))
        };
        let mut touches = Vec::with_capacity(self.touches.len());
        touches.extend(self.touches.iter().map_while(rename));
        if self.is_unknown || touches.len() < self.touches.len() {
            return Future::unknown();
        }
        Future {
            touches,
            is_unknown: false,
        }
    }

    fn clashing(&self, touch: Touch) -> impl Iterator<Item = usize> {
        let first = self
            .touches
            .partition_point(|(other, _)| other.object < touch.object);
        let same = self.touches[first..]
            .iter()
            .take_while(move |(other, _)| other.object == touch.object);
        same.filter(move |(other, _)| other.clashes(touch))
            .map(|(_, site)| *site as usize)
    }
}

impl<'a> Stubborn<'a> {
    pub fn from(sites: &'a [TermSite], seed: usize) -> Stubborn<'a> {
        let mut set = Stubborn {
            sites,
            members: Vec::new(),
            is_member: vec![false; sites.len()],
        };
        set.add(seed);
        set
    }

    pub fn is_ready(&self, site: usize) -> bool {
        matches!(self.sites[site].standing, Standing::Ready(_))
    }

    /// Adds the branches that could change what a ready member does next.
    pub fn protect(&mut self, member: usize, step: &NextStep, future: &Future) {
        if future.is_unknown
            || step
                .touches
                .iter()
                .any(|touch| touch.object == Touch::EVERYTHING)
        {
            return (0..self.sites.len()).for_each(|site| {
                if self.is_ready(site) {
                    self.add(site)
                }
            });
        }
        for touch in step
            .touches
            .iter()
            .chain(&[Touch::whole(Touch::EVERYTHING, true)])
        {
            future
                .clashing(*touch)
                .for_each(|site| self.hold_back(site, None));
        }
        // The last operand to end goes on at once, so it matters which is last if others can see that.
        for &join in &step.leaves {
            let mut outside = (0..join).chain(self.sites[join].end..self.sites.len());
            if outside.any(|site| {
                matches!(
                    self.sites[site].standing,
                    Standing::Ready(_) | Standing::Waits(_)
                )
            }) {
                self.hold_back(join, Some(member));
            }
        }
    }

    /// Adds the branches that could wake a member that waits.
    pub fn keep_waiting(&mut self, awaited: &[Address], future: &Future) {
        for address in awaited {
            let read = Touch::whole(address.0 as u32, false);
            future
                .clashing(read)
                .for_each(|site| self.hold_back(site, None));
        }
    }

    /// Sees to it that some branch within the site cannot move unless a member does.
    fn hold_back(&mut self, site: usize, except: Option<usize>) {
        let within = (site..self.sites[site].end).filter(|inner| Some(*inner) != except);
        let is_held = |inner: usize| {
            self.is_member[inner] || matches!(self.sites[inner].standing, Standing::Asleep)
        };
        if within.clone().any(is_held) {
            return;
        }
        let mut branches =
            within.filter(|inner| !matches!(self.sites[*inner].standing, Standing::Join));
        let ready = branches.clone().find(|inner| self.is_ready(*inner));
        if let Some(branch) = ready.or(branches.next()) {
            self.add(branch);
        }
    }

    fn add(&mut self, site: usize) {
        if !std::mem::replace(&mut self.is_member[site], true) {
            self.members.push(site);
        }
    }
}
