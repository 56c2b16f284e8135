//! One JSON object, written as it is made: a field on each line, and in a list, a row on each line.

use std::io;

use serde::Serialize;

use super::Out;
use crate::cli::json::write_value;
use crate::code::Fraction;

pub(crate) struct Object<'a> {
    out: &'a mut Out,
    before_field: &'static str,
}

pub(crate) fn write(out: &mut Out, fields: impl FnOnce(&mut Object) -> io::Result<()>) -> io::Result<()> {
    out.write_all(b"{")?;
    fields(&mut Object { out, before_field: "" })?;
    out.write_all(b"\n}\n")
}

impl Object<'_> {
    pub(crate) fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        self.name(name)?;
        self.value(value)
    }

    /// The number as `name`, and the fraction as `name_exact`.
    pub(crate) fn fraction(&mut self, name: &str, value: &Fraction) -> io::Result<()> {
        self.field(name, value.to_f64().min(f64::MAX))?;
        self.field(&format!("{name}_exact"), value.to_string())
    }

    pub(crate) fn rows(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = impl Serialize>,
    ) -> io::Result<()> {
        self.name(name)?;
        self.out.write_all(b"[")?;
        for (index, row) in rows.into_iter().enumerate() {
            self.out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
            self.value(row)?;
        }
        self.out.write_all(b"\n  ]")
    }

    fn name(&mut self, name: &str) -> io::Result<()> {
        write!(self.out, "{}\n  \"{name}\": ", std::mem::replace(&mut self.before_field, ","))
    }

    fn value(&mut self, value: impl Serialize) -> io::Result<()> {
        write_value(&mut *self.out, value)
    }
}
