//! The alleles of samples. They need a run from time 0, so they are found in the background.

use std::sync::Arc;

use super::Lab;
use super::job::{Job, Signals};
use super::scene::{Field, Genotyping};
use crate::base::error::{Error, Result};
use crate::model::markers::Markers;
use crate::observers::{Alleles, MarkedRun};
use crate::survey::Survey;
use crate::survey::indices::Analysis;
use crate::survey::markers::{Report, Settings};
use crate::timeline::sample::Sample;

/// Of individuals times loci. Measuring cannot be stopped, and more would take many seconds.
pub const MAX_MEASURED: usize = 100_000;
/// Of individuals times loci, in the readings that are kept besides the latest.
const MAX_KEPT: usize = 5_000_000;
/// As in `survey --markers`.
const SETTINGS: Settings = Settings { shuffles: 199, seed: 1, clone_correct: false };

/// A sample as its markers show it.
#[derive(Debug)]
pub struct Reading {
    pub alleles: Alleles,
    pub seen: Analysis,
    /// `None` if the sample is empty or too large.
    pub report: Option<Report>,
    /// The same for the field survey, if it has loci.
    pub field_report: Option<Report>,
}

#[derive(Clone)]
struct Request {
    sample: Arc<Sample>,
    markers: Markers,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.sample, &other.sample) && self.markers == other.markers
    }
}

/// It reads one sample at a time.
#[derive(Default)]
pub struct Genotyper {
    /// What the screen last showed. Work begins when this changes, so that a stop lasts.
    shown: Option<Request>,
    work: Option<(Request, Job<Result<Reading>>)>,
    done: Vec<(Request, Arc<Reading>)>,
}

fn size(survey: &Survey) -> usize {
    survey.individuals() * survey.loci.len()
}

fn measure(survey: &Survey) -> Option<Report> {
    let fits = (1..=MAX_MEASURED).contains(&size(survey));
    fits.then(|| Report::of(survey, SETTINGS, |_| {}).ok()).flatten()
}

fn read(request: &Request, field: Option<&Field>, signals: &Signals) -> Result<Reading> {
    let Request { sample, markers } = request;
    let mut run = MarkedRun::new(Arc::clone(&sample.scenario), &markers.panel())?;
    while !run.step(sample.time()) {
        if signals.is_stopped() {
            return Err(Error::Unfinished("stopped".to_owned()));
        }
        signals.reach(run.engine().time() / sample.time());
    }
    let alleles = run.alleles(sample);
    let seen = Analysis::of(Survey::from_marked(sample, &alleles));
    let field_report = field.and_then(|field| measure(&field.1.survey));
    Ok(Reading { report: measure(&seen.survey), field_report, alleles, seen })
}

impl Genotyper {
    pub fn is_working(&self) -> bool {
        self.work.is_some()
    }

    fn reading(&self, request: &Request) -> Option<&Arc<Reading>> {
        self.done.iter().find(|(other, _)| other == request).map(|(_, reading)| reading)
    }

    fn job(&self, request: &Request) -> Option<&Job<Result<Reading>>> {
        self.work.as_ref().filter(|(other, _)| other == request).map(|(_, job)| job)
    }

    fn begin(&mut self, request: Request, field: Option<Field>) -> Result<()> {
        if self.reading(&request).is_none() && self.job(&request).is_none() {
            let asked = request.clone();
            let job = Job::start(move |signals| read(&asked, field.as_ref(), signals))?;
            self.work = Some((request, job));
        }
        Ok(())
    }

    fn gather(&mut self) -> Result<()> {
        let Some(outcome) = self.work.as_mut().and_then(|(_, job)| job.take()) else {
            return Ok(());
        };
        let request = self.work.take().map(|(request, _)| request);
        if self.done.iter().map(|(_, old)| size(&old.seen.survey)).sum::<usize>() > MAX_KEPT {
            self.done.clear();
        }
        self.done.extend(request.zip(Some(Arc::new(outcome?))));
        Ok(())
    }
}

impl Lab {
    /// Every sample is seen through the markers that are set now, if there are any.
    fn request(&self, sample: &Arc<Sample>) -> Option<Request> {
        let markers = self.timeline.base().markers;
        (markers.loci > 0).then(|| Request { sample: Arc::clone(sample), markers })
    }

    /// Begins on the sample that has come into view, and takes in what is done.
    pub(super) fn tend_genotyper(&mut self) {
        let sample = self.focus.sample.and_then(|place| self.timeline.samples.get(place));
        let shown = sample.and_then(|sample| self.request(sample));
        let is_new = std::mem::replace(&mut self.genotyper.shown, shown.clone()) != shown;
        let request = shown.filter(|_| is_new);
        let begun = request.map_or(Ok(()), |one| self.genotyper.begin(one, self.field.clone()));
        if let Err(error) = begun.and_then(|()| self.genotyper.gather()) {
            self.tell(Err(error));
        }
    }

    pub(super) fn stop_genotyper(&mut self) {
        if self.genotyper.work.take().is_some() {
            self.tell(Ok(
                "Stopped the markers; they begin anew when the sample is shown.".to_owned()
            ));
        }
    }

    /// For a file. If they are not known yet, the work begins.
    pub(super) fn alleles(&mut self, sample: &Arc<Sample>) -> Result<Alleles> {
        let Some(request) = self.request(sample) else { return Ok(Alleles::default()) };
        if let Some(reading) = self.genotyper.reading(&request) {
            return Ok(reading.alleles.clone());
        }
        self.genotyper.begin(request, self.field.clone())?;
        Err(Error::input("Not written, as its alleles are still being worked out; try again then."))
    }

    /// Of the sample on show.
    pub(super) fn genotyping(&self) -> Option<(Arc<Sample>, Genotyping)> {
        let request = self.request(self.timeline.samples.get(self.focus.sample?)?)?;
        let state = match (self.genotyper.reading(&request), self.genotyper.job(&request)) {
            (Some(reading), _) => Genotyping::Done(Arc::clone(reading)),
            (None, job) => Genotyping::Working(job?.share_done()),
        };
        Some((request.sample, state))
    }
}
