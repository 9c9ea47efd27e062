// A library's type inside an enum leaves the enum its variant.
use std::cell::Cell;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::Mutex;

fn main() {
    let some = NonZeroU32::new(5);
    let good: Result<NonZeroU32, u32> = Ok(some.unwrap());
    let bad: Result<NonZeroU32, u32> = Err(5);
    let cell = Some(Cell::new(1));
    let counted: Result<Rc<i32>, Rc<i32>> = Err(Rc::new(2));
    let locked = Some(Mutex::new(3));
    let row = vec![some, None];
    //> type(some) = Option<ANY>::Some
    //> some = {0: 5}
    //> type(good) = Result<ANY>::Ok
    //> type(bad) = Result<ANY>::Err
    //> bad = {0: 5}
    //> cell = {0: 1}
    //> counted = {0: &2}
    //> locked = {0: 3}
    //> row = [{0: 5}, None]
    std::hint::black_box((&some, &good, &bad, &cell, &counted, &locked, &row));
}
