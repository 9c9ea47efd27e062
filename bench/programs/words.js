var counts = {};
var words = "the quick brown fox jumps over the lazy dog".split(" ");
for (var i = 0; i < rounds; i++) {
    var word = words[i * i % words.length] + i % 7;
    counts[word] = (counts[word] || 0) + 1;
}
Object.keys(counts).sort().join(" ").length;
