//! Numbers as books and formulas set them: `½`, `1 1/2`, `2^-3`, `1.2 × 10⁻³`, `$\frac{1}{8}$`, `**11**`.

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₋";
const FULL_WIDTH: &str = "０１２３４５６７８９－．％／";
const PLAIN: &[u8] = b"0123456789-.%/";
const FRACTIONS: &str =
    "½1/2 ⅓1/3 ⅔2/3 ¼1/4 ¾3/4 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 ⅐1/7 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8 ⅑1/9 ⅒1/10";
const LONGEST: usize = 60;

/// `cell` in plain digits, or `None` if it is none of these forms. The result may still be no number.
pub(crate) fn respelt(cell: &str) -> Option<String> {
    let may_be_set = |byte: u8| !byte.is_ascii() || b"^*_$`\\ ".contains(&byte);
    if cell.len() > LONGEST || !cell.bytes().any(may_be_set) || !cell.contains(char::is_numeric) {
        return None;
    }
    let text = in_ascii(without_markup(cell));
    let number = ratio(&text).or_else(|| scientific(&text)).or_else(|| power(&text)).unwrap_or(text);
    (number != cell).then_some(number)
}

/// `text` without the marks of Markdown's emphasis or of a formula around it.
pub(super) fn without_markup(mut text: &str) -> &str {
    let inside =
        |text, mark| str::strip_prefix(text, mark)?.strip_suffix(mark).filter(|rest| !rest.is_empty());
    while let Some(rest) = ['*', '_', '$', '`'].into_iter().find_map(|mark| inside(text, mark)) {
        text = rest;
    }
    text
}

fn in_ascii(text: &str) -> String {
    let quotient = ["\\frac{", "\\tfrac{", "\\dfrac{"].iter().find_map(|start| text.strip_prefix(start));
    let text = quotient.map_or_else(|| text.to_owned(), |sides| sides.replacen("}{", "/", 1));
    let text = text.replace("\\times", "×").replace("\\cdot", "×").replace("\\%", "%");
    let among =
        |set: &str, wanted| set.chars().position(|known| known == wanted).map(|at| char::from(PLAIN[at]));

    let (mut ascii, mut is_raised) = (String::new(), false);
    for character in text.chars() {
        let raised = among(SUPERSCRIPTS, character);
        if raised.is_some() && !is_raised {
            // A raised numerator, as in ¹⁄₁₆, is no exponent.
            ascii.push(if text.contains(|c| SUBSCRIPTS.contains(c)) { ' ' } else { '^' });
        }
        is_raised = raised.is_some();
        let lowered = among(SUBSCRIPTS, character).filter(|_| ascii.contains('/'));
        match (character, FRACTIONS.split(' ').find_map(|entry| entry.strip_prefix(character))) {
            (_, Some(fraction)) => ascii.extend([" ", fraction]),
            ('⁄' | '∕' | '÷', _) => ascii.push('/'),
            ('−', _) if ascii.contains('^') => ascii.push('-'),
            ('{' | '}' | '(' | ')', _) if ascii.contains('^') || quotient.is_some() => {}
            _ => ascii.push(raised.or(lowered).or(among(FULL_WIDTH, character)).unwrap_or(character)),
        }
    }
    ascii.trim_start().to_owned()
}

/// `1 1/2` or `1/2^3`.
fn ratio(text: &str) -> Option<String> {
    let (above, below) = text.split_once('/')?;
    let (above, below) = (above.trim(), below.trim());
    if let Some((whole, part)) = above.split_once(' ') {
        // In `1 250/4000` the space groups digits.
        let part = Some(part.trim()).filter(|part| part.len() < 3)?;
        let [whole, part, below] = [whole, part, below].map(|side| side.parse::<u32>().ok().map(u64::from));
        return (part? < below?).then_some(format!("{}/{}", whole? * below? + part?, below?));
    }
    Some(format!("{above}/{}", power(below).filter(|whole| !whole.contains('/'))?))
}

/// `1.2 × 10^-3`.
fn scientific(text: &str) -> Option<String> {
    let (mantissa, scale) = text.split_once(['×', 'x', '·', '⋅', '*'])?;
    let exponent: i32 = scale.trim().strip_prefix("10^")?.parse().ok()?;
    Some(format!("{}e{exponent}", mantissa.trim()))
}

/// `2^-3`.
fn power(text: &str) -> Option<String> {
    let (base, exponent) = text.split_once('^')?;
    let (base, exponent): (u128, i32) = (base.parse().ok()?, exponent.parse().ok()?);
    let whole = base.checked_pow(exponent.unsigned_abs())?;
    Some(if exponent < 0 { format!("1/{whole}") } else { whole.to_string() })
}
