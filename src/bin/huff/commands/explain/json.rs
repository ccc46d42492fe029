//! The report of `huff explain --format json`.

use huf::explain::{Codewords, Explanation, Symbol};
use serde_json::{Number, Value, json};

use super::{Args, Messages, as_text};

pub fn report(
    args: &Args,
    explanation: &Explanation,
    denominator: u64,
    messages: Messages,
) -> Value {
    let amount = |units: u128| quotient(units, denominator);
    let describe = |symbol: &Symbol| {
        let code = symbol.codeword();
        json!({
            "symbol": as_text(symbol.label()),
            "byte": if let [byte] = symbol.label() { Some(byte) } else { None },
            "weight": amount(symbol.weight().into()),
            "length": code.len(),
            "code": code,
        })
    };
    let costs = explanation.costs();
    let mut report = json!({
        "symbols": explanation.symbols().into_iter().map(describe).collect::<Value>(),
        "total_bits": {
            "bytes": costs.bytes.map(amount),
            "fixed": amount(costs.fixed),
            "shannon_fano": amount(costs.shannon_fano),
            "huffman": amount(costs.huffman),
            "entropy": costs.entropy / denominator as f64,
        },
    });
    if args.has_code() {
        let clash = explanation.clash().map(|pair| pair.map(|symbol| as_text(symbol.label())));
        report["total_bits"]["code"] = amount(costs.explained);
        report["prefix_free"] = json!(clash.is_none());
        report["clash"] = json!(clash);
        report["full"] = json!(explanation.is_full());
    }
    if args.steps {
        let step = |[lighter, heavier]: [u64; 2]| {
            let [lighter, heavier, weight] =
                [lighter, heavier, lighter + heavier].map(|weight| amount(weight.into()));
            json!({ "lighter": lighter, "heavier": heavier, "weight": weight })
        };
        report["steps"] = explanation.merges().into_iter().map(step).collect();
    }
    if args.steps && args.codewords == Codewords::ShannonFano {
        let labels =
            |side: Vec<&Symbol>| side.iter().map(|s| as_text(s.label())).collect::<Value>();
        let split =
            |[zero, one]: [Vec<&Symbol>; 2]| json!({ "zero": labels(zero), "one": labels(one) });
        report["splits"] = explanation.splits().into_iter().map(split).collect();
    }
    if let Some(bits) = messages.encoded {
        report["encoded"] = json!(bits);
    }
    if let Some(text) = messages.decoded {
        report["decoded"] = json!(as_text(&text));
    }
    report
}

/// An integer where one is exact, otherwise a float.
fn quotient(units: u128, denominator: u64) -> Value {
    let denominator = u128::from(denominator);
    match Number::from_u128(units / denominator) {
        Some(whole) if units.is_multiple_of(denominator) => Value::Number(whole),
        _ => json!(units as f64 / denominator as f64),
    }
}
