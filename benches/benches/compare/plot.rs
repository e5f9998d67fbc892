//! The log-log plot of time against size.

use std::error::Error;
use std::path::Path;

use hierarchy_benches::families::Family;
use plotters::prelude::*;

/// Three strong colours for the comparators, then muted ones for the peers.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 158, 115),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(160, 160, 160),
    RGBColor(86, 180, 233),
    RGBColor(40, 40, 40),
];

pub struct Point {
    pub family: Family,
    pub entrant: usize,
    pub size: usize,
    pub seconds: f64,
}

fn style(entrant: usize) -> ShapeStyle {
    COLOURS[entrant % COLOURS.len()].stroke_width(if entrant < 3 { 3 } else { 1 })
}

pub fn draw(path: &Path, names: &[&str], points: &[Point]) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (1200, 600)).into_drawing_area();
    page.fill(&WHITE)?;
    let panels = page.split_evenly((2, 4));
    for (family, panel) in Family::ALL.into_iter().zip(&panels) {
        let mut chart = ChartBuilder::on(panel)
            .caption(format!("{family:?}").to_lowercase(), ("sans-serif", 18))
            .margin(12)
            .x_label_area_size(36)
            .y_label_area_size(52)
            .build_cartesian_2d((10.0..1e5).log_scale(), (1e-5..10.0).log_scale())?;
        let power = |number: &f64| format!("{number:.0e}");
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .x_desc("size")
            .y_desc("seconds")
            .x_label_formatter(&power)
            .y_label_formatter(&power)
            .draw()?;
        for entrant in 0..names.len() {
            let own = points.iter().filter(|point| point.family == family && point.entrant == entrant);
            let line = own.map(|point| (point.size as f64, point.seconds));
            chart.draw_series(LineSeries::new(line, style(entrant).filled()).point_size(2))?;
        }
    }
    let legend = &panels[Family::ALL.len()];
    for (entrant, name) in names.iter().enumerate() {
        let height = 40 + 26 * entrant as i32;
        legend.draw(&PathElement::new([(60, height), (95, height)], style(entrant)))?;
        legend.draw(&Text::new(*name, (105, height - 7), ("sans-serif", 17)))?;
    }
    Ok(page.present()?)
}
