//! Which sample's markers are read, and when.

use std::sync::Arc;

use super::Lab;
use super::marker_jobs::Request;
use super::scene::MarkerState;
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
    pub(super) fn tend_markers(&mut self) {
        let sample = self.focus.sample.and_then(|place| self.timeline.samples.get(place));
        let shown = sample.and_then(|sample| self.request(sample));
        let begun = self.marker_jobs.show(shown, self.field.clone());
        if let Err(error) = begun.and_then(|()| self.marker_jobs.gather()) {
            self.tell(Err(error));
        }
    }

    pub(super) fn stop_markers(&mut self) {
        if self.marker_jobs.stop() {
            self.tell(Ok(
                "Stopped the markers; they begin anew when the sample is shown.".to_owned()
            ));
        }
    }

    /// For a file. If they are not known yet, the work begins.
    pub(super) fn alleles(&mut self, sample: &Arc<Sample>) -> Result<Alleles> {
        let Some(request) = self.request(sample) else { return Ok(Alleles::default()) };
        if let Some(view) = self.marker_jobs.view(&request) {
            return Ok(view.alleles.clone());
        }
        self.marker_jobs.begin(request, self.field.clone())?;
        Err(Error::input("Not written, as its alleles are still being worked out; try again then."))
    }

    /// Of the sample on show.
    pub(super) fn marker_state(&self) -> Option<(Arc<Sample>, MarkerState)> {
        let request = self.request(self.timeline.samples.get(self.focus.sample?)?)?;
        let state = self.marker_jobs.state(&request)?;
        Some((request.sample, state))
    }
}
