//! The instances of one stratum, and the rule by which their failures count.

use crate::algebra::{Field, subspace_count};
use crate::code::{Defect, Instance, Strays, Unmet};
use crate::estimator::{Origin, Stratum};
use crate::experiment::Job;
use crate::random::{Stream, StreamKey};

pub struct StratumSampler<F: Field> {
    pub stratum: Stratum,
    pub instance: Instance<F>,
    /// The streams of the stratum's first instance, and of the decoder's choices on that instance.
    pub keys: [StreamKey; 2],
    /// The counter of strays. `None` until the first failure that needs it.
    strays: Option<Strays<F>>,
}

/// A draw that gave an instance.
pub struct Drawn {
    /// In how many ways the instance's planted defect could have been drawn.
    representations: f64,
}

impl<F: Field> StratumSampler<F> {
    pub fn new(field: &F, job: &Job, stratum: Stratum) -> Self {
        let keys = stratum.stream_keys(job.seed, &job.point);
        Self { instance: Instance::new(field, &stratum.code), keys, stratum, strays: None }
    }

    pub fn draw(&mut self, field: &F, stream: &mut Stream) -> Result<Option<Drawn>, Unmet> {
        let Stratum { code, origin, needs_complete_syndrome, .. } = &self.stratum;
        let instance = &mut self.instance;
        let mut drawn = Drawn { representations: 1.0 };
        match *origin {
            Origin::Sampled => instance.draw_supports(stream),
            Origin::Uniform => instance.supports.draw(field, code, stream),
            Origin::Planted(defect) => match instance.supports.plant(field, defect, code, stream) {
                Some(planted) => drawn.representations = planted.representations,
                None => return Ok(None),
            },
        }
        if *origin != Origin::Sampled && code.c.is_some() && !instance.has_full_product() {
            return Ok(None);
        }
        instance.draw_syndrome(stream)?;
        let dim = instance.syndrome_space.dim();
        let is_void = *needs_complete_syndrome && dim < code.rd() && dim < instance.product_dim();
        Ok((!is_void).then_some(drawn))
    }

    /// Supports that could be planted in N ways come up N times too often, so their failure counts once in N.
    pub fn failure_counts(&mut self, field: &F, drawn: Drawn, stream: &mut Stream) -> bool {
        let Stratum { code, origin, excluded_order, .. } = self.stratum;
        if excluded_order.is_none() && !self.stratum.is_planted() {
            return true;
        }
        let strays = self.strays.get_or_insert_with(|| Strays::new(field, &code));
        strays.set(&self.instance.supports);
        if excluded_order.is_some_and(|order| strays.exist(order)) {
            return false;
        }
        // Each row of a witness is determined only up to the relations among the products.
        let relations = code.rd() - self.instance.product_dim();
        let witnesses = |rows: usize| libm::pow(code.q as f64, (relations * rows) as f64);
        let ways = match origin {
            Origin::Planted(Defect::Stray(witness)) => {
                strays.count(witness.order) * witnesses(witness.order) * drawn.representations
            }
            Origin::Planted(Defect::BlockStray(index)) => strays.count(code.d.total()) * witnesses(code.block(index).d),
            Origin::Planted(Defect::Relation) => subspace_count(code.q, relations, 1),
            Origin::Sampled | Origin::Uniform => 1.0,
        };
        stream.happens(1.0 / ways)
    }
}
