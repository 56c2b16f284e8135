//! One JSON object, written as it is made: a field on each line, and in a list, a row on each line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Serializer;
use serde_json::ser::Formatter;

use super::Out;
use crate::cli::escape::escape;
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
        Ok(value.serialize(&mut Serializer::with_formatter(&mut *self.out, OneLine))?)
    }
}

/// JSON on one line, with spaces, and with escapes for all that a terminal would act on.
struct OneLine;

impl Formatter for OneLine {
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { out.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if fragment.bytes().fold(true, |plain, byte| plain & (byte <= b'~')) || escape(fragment) == fragment {
            return out.write_all(fragment.as_bytes());
        }
        fragment.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
    }
}
