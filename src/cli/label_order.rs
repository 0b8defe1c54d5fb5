//! The flag that puts labels in order, which several commands share.

use crate::project::label_order::LabelOrder;

#[derive(Debug, clap::Args)]
pub struct LabelOrderFlag {
    /// The order of whole-text labels, for ordinal and interval α: low,mid,high or LAYER=low,mid,high.
    /// `new` and `layers` keep it in the project, and LAYER= takes it away
    #[arg(long = "label-order", value_name = "LABEL,...", allow_hyphen_values = true, value_parser = parse)]
    pub orders: Vec<LabelOrder>,
}

/// The labels are a row of CSV, so that one with a comma or `=` in it can be quoted.
fn parse(typed: &str) -> Result<LabelOrder, csv::Error> {
    let (layer, labels) = match typed.split_once('=') {
        Some((layer, labels)) if !layer.contains([',', '"']) => (Some(layer.to_owned()), labels),
        _ => (None, typed),
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .trim(csv::Trim::All)
        .from_reader(labels.as_bytes());
    let row = reader.records().next().transpose()?.unwrap_or_default();
    Ok(LabelOrder { layer, labels: row.iter().map(String::from).collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_can_be_named_and_a_label_quoted() {
        let order = parse("rating=-1, 0,\"yes, very\"").unwrap();
        assert_eq!(order.layer.as_deref(), Some("rating"));
        assert_eq!(order.labels, ["-1", "0", "yes, very"]);
        assert_eq!(parse("low,>=high").unwrap().layer, None);
        assert!(parse("rating=").unwrap().labels.is_empty());
    }
}
