//! One input, from its opening to its finished output.

use std::io::{self, Write};

use anyhow::{Context, Result, bail, ensure};

use super::advice::{check_index, explain};
use super::destination::Destination;
use super::transfer::{Outcome, Transfer};
use crate::Error;
use crate::cli::input_name::{is_standard, shown};

pub(super) fn convert(transfer: &Transfer) -> Result<()> {
    let Transfer { source, plan, progress, .. } = *transfer;
    let name = shown(source.path);
    let Some(mut destination) = Destination::open(source, plan)? else { return test(transfer).context(name) };
    if plan.flush_timeout.is_some() && plan.compresses() && !source.is_regular && destination.is_hidden() {
        let output = &destination.name;
        progress.warn(format_args!(
            "{output}: appears only when it is complete; to read it sooner, use -c and >"
        ));
    }

    let Outcome { written, loss } = transfer.run(&mut destination).map_err(|error| {
        // What was verified before the fault may end in a hole.
        let _ = destination.flush();
        let culprit = if matches!(error, Error::Write(_)) { &destination.name } else { &name };
        explain(error, source, plan).context(culprit.clone())
    })?;
    // Decoded bytes have passed their checksums, but an archive of a base that changed may never open.
    if let Some(base) = plan.base.as_ref().filter(|_| plan.compresses()) {
        base.check_unchanged().with_context(|| name.clone())?;
    }
    let modified = source.was_modified().with_context(|| name.clone())?;
    if modified && destination.replaces {
        bail!("{name}: changed while it was being read, so the old {} is kept", destination.name);
    }

    let mut remove = plan.outputs.rm && !is_standard(source.path) && !modified;
    if remove && let Some(reason) = destination.reason_to_keep(source, plan) {
        progress.warn(format_args!("{name}: not removed: {reason}"));
        remove = false;
    }
    let (output, read) = (destination.name.clone(), source.bytes_read());
    destination.finish(source, plan, remove)?;

    ensure!(!modified, "{name}: changed while it was being read, so {output} may not match it");
    if let Some(loss) = loss {
        let tar =
            if loss.zeros > 0 { "; if that is a tar file, 'tar -i' reads on past the zeros" } else { "" };
        bail!("{name}: the archive is damaged; what could be saved is in {output}{tar}");
    }
    let percent =
        if read > 0 { format!(" ({:.1}%)", 100.0 * written as f64 / read as f64) } else { String::new() };
    progress.tell(format_args!("{name}: {read} bytes to {written}{percent}, in {output}"));
    Ok(())
}

fn test(transfer: &Transfer) -> Result<()> {
    let Transfer { source, plan, progress, .. } = *transfer;
    let Outcome { written, loss } =
        transfer.run(&mut io::sink()).map_err(|error| explain(error, source, plan))?;
    if let Some(loss) = loss {
        let (saved, zeros) = (written - loss.zeros, loss.zeros);
        bail!("the archive is damaged; --recover would save {saved} bytes, and write zeros for {zeros}");
    }
    check_index(source, progress)?;
    progress.tell(format_args!("{}: OK, {written} bytes", shown(source.path)));
    Ok(())
}
