//! The JSON of `huff list`: an array with an object for each file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Value, json};

use crate::files;
use crate::terminal::report;
use crate::terminal::text::printable_json;

/// Prints the fields of the object that `describe` gives for each file, or its error. With a `list_name`,
/// it may first pass the items of a list. They are printed at once, so memory does not grow with their number.
pub fn print(
    paths: &[PathBuf],
    list_name: Option<&str>,
    describe: impl Fn(&Path, &mut dyn FnMut(Value)) -> Result<Value>,
) -> Result<()> {
    files::print(|out| {
        write!(out, "[");
        for (index, path) in paths.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(out, "{comma}\n{{\"file\":{}", printable_json(json!(path.to_string_lossy())));
            list_name.inspect(|name| write!(out, ",\"{name}\":["));
            let mut comma = "";
            let described = describe(path, &mut |item| {
                write!(out, "{comma}\n  {}", printable_json(item));
                comma = ",";
            });
            list_name.inspect(|_| write!(out, "]"));
            let fields = described.inspect_err(|error| report::fail(error));
            let fields = fields.unwrap_or_else(|error| json!({ "error": format!("{error:#}") }));
            for (key, value) in fields.as_object().into_iter().flatten() {
                write!(out, ",\"{key}\":{}", printable_json(value));
            }
            write!(out, "}}");
        }
        writeln!(out, "\n]");
    })
}

/// `object` without the fields that are null.
pub fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|it| it.retain(|_, value| !value.is_null()));
    object
}
