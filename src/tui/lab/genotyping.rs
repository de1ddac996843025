//! Which sample's markers are read, and when.

use std::sync::Arc;

use super::Lab;
use super::genotyper::Request;
use super::scene::Genotyping;
use crate::base::error::{Error, Result};
use crate::observers::Alleles;
use crate::timeline::sample::Sample;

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
        let begun = self.genotyper.show(shown, self.field.clone());
        if let Err(error) = begun.and_then(|()| self.genotyper.gather()) {
            self.tell(Err(error));
        }
    }

    pub(super) fn stop_genotyper(&mut self) {
        if self.genotyper.stop() {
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
        let state = self.genotyper.state(&request)?;
        Some((request.sample, state))
    }
}
