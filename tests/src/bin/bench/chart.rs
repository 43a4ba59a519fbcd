//! Draws each program's ratio against one peer as a bar chart in SVG.

use std::fmt::Write;

const ROW: f64 = 14.0;
const TOP: f64 = 48.0;
const NAMES: f64 = 250.0;
/// The width of one doubling. The scale is logarithmic, so that a gain and an equal loss look alike.
const DOUBLING: f64 = 80.0;
const DOUBLINGS: std::ops::RangeInclusive<i32> = -1..=5;

fn position(ratio: f64) -> f64 {
    let (least, most) = (f64::from(*DOUBLINGS.start()), f64::from(*DOUBLINGS.end()));
    NAMES + (ratio.log2().clamp(least, most) - least) * DOUBLING
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(
        r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{}</text>"#,
        words.replace('&', "&amp;").replace('<', "&lt;")
    )
}

pub fn draw(title: &str, mut bars: Vec<(&str, f64)>) -> String {
    bars.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (width, bottom) = (position(f64::INFINITY) + 80.0, TOP + ROW * bars.len() as f64);
    let mut parts =
        vec![r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(), text(NAMES, 16.0, "start", title)];
    for ratio in DOUBLINGS.map(|power| 2f64.powi(power)) {
        let x = position(ratio);
        parts.push(
            format!(r##"<path d="M{x} {TOP}V{bottom}" stroke="#ccc"/>"##)
                + &text(x, TOP - 6.0, "middle", &format!("{ratio}x")),
        );
    }
    for (row, (name, ratio)) in bars.into_iter().enumerate() {
        let (y, even, end) = (TOP + ROW * row as f64, position(1.0), position(ratio));
        let colour = if ratio < 1.0 { "#c0392b" } else { "#2e6da4" };
        let bar = format!(
            r#"<rect x="{:.0}" y="{y}" width="{:.0}" height="11" fill="{colour}"/>"#,
            even.min(end),
            (end - even).abs()
        );
        parts.push(
            bar + &text(NAMES - 6.0, y + 10.0, "end", name)
                + &text(even.max(end) + 4.0, y + 10.0, "start", &format!("{ratio:.2}")),
        );
    }
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{}" font-family="sans-serif" font-size="11">"#,
        bottom + 8.0
    );
    // Writing to a string cannot fail.
    let _ = write!(svg, "\n{}\n</svg>\n", parts.join("\n"));
    svg
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_points_left_and_a_gain_right() {
        let svg = draw("title", vec![("gain", 2.0), ("a<loss", 0.5)]);
        assert!(
            svg.contains(r#"<rect x="250" y="48" width="80""#) && svg.contains(r#"<rect x="330" y="62" width="80""#)
        );
        assert!(svg.contains("a&lt;loss"));
    }
}
