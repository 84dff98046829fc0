//! The choices that a dependant's own command line can take as `clap` values.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::choice::Choice;
use crate::ipm::BackendName;
use crate::ipm::options::Preset;

macro_rules! value_enum {
    ($($choice:ty),+) => {$(
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(PossibleValue::new(self.name()).help(self.description()))
            }
        }
    )+};
}

value_enum!(BackendName, Preset);
