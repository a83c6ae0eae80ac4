//! Any bytes give a message or a record. That record survives being written and read again, and neither verifying it
//! nor lifting by it panics.

#![no_main]

use ilp_model::Model;
use ilp_model::record::Record;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(record) = Record::from_json(bytes) else { return };
    let mut written = Vec::new();
    record.write_json(&mut written).expect("writing to memory succeeds");
    assert_eq!(Record::from_json(&written).as_ref(), Ok(&record));

    // The knapsack is compared last, so the whole proof is replayed before this one is refused.
    assert!(fold_check::verify(&record.model, &Model::default(), &record).is_err());
    let full: Vec<_> = record.items.iter().map(|item| item.bound.clone()).collect();
    let mut fitted = record;
    fitted.capacity = fitted.items.iter().map(|item| &item.weight * &item.bound).sum();
    if let Ok(lifted) = pairwise::lift(&fitted, &full) {
        assert_eq!(fitted.model.check(&lifted.values), Ok(lifted.objective));
    }
});
