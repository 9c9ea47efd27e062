// Each container is made on one line, and changed in place on another.
use std::collections::{BTreeMap, HashMap, LinkedList, VecDeque};

fn main() {
    let mut list = LinkedList::from([1, 2, 3]);
    let mut hashed = HashMap::from([(1, 1), (2, 2)]);
    let mut deque = VecDeque::from([1, 2, 3]);
    let mut tree = BTreeMap::from([(1, 1), (2, 2)]);
    *list.back_mut().unwrap() = 9; // list
    *hashed.get_mut(&2).unwrap() = 9; // hashed
    deque[1] = 9; // deque
    *tree.get_mut(&2).unwrap() = 9; // tree
    std::process::exit((list.len() + hashed.len() + deque.len() + tree.len() != 10) as i32); // ends
}
