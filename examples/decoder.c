// An external decoder in C, with no dependencies: `basic`, which returns (S : A), for q = 2.
// Build it with `cc -O2 -o mine mine.c`, and run it with --decoder mine --external mine=./mine.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_M = 512, WORDS = MAX_M / 64 + 1, MAX_D = 32 };

// Bit i is the coefficient of x^i. There is room for x^m.
typedef struct { uint64_t word[WORDS]; } Element;
typedef struct { int m; Element modulus; } Field;

static int bit(const Element *x, int i) { return x->word[i / 64] >> i % 64 & 1; }
static void flip(Element *x, int i) { x->word[i / 64] ^= (uint64_t)1 << i % 64; }

static void add(Element *sum, const Element *term) {
    for (int w = 0; w < WORDS; w++) sum->word[w] ^= term->word[w];
}

static void shift_up(Element *x, int bits) {
    for (int w = WORDS - 1; w > 0; w--) x->word[w] = x->word[w] << bits | x->word[w - 1] >> (64 - bits);
    x->word[0] <<= bits;
}

static Element multiply(const Field *field, const Element *a, const Element *b) {
    Element product = {{0}};
    for (int i = field->m - 1; i >= 0; i--) {
        shift_up(&product, 1);
        if (bit(&product, field->m)) add(&product, &field->modulus);
        if (bit(b, i)) add(&product, a);
    }
    return product;
}

// A space in echelon form: row[i] leads with x^i, or is zero. Each row carries a source along.
typedef struct { Element row[MAX_M], source[MAX_M]; } Echelon;

// Reduces x by the rows, and its source alike. Returns the degree of what is left, or -1 for zero.
static int reduce(const Echelon *space, int m, Element *x, Element *source) {
    int degree = -1;
    for (int i = m - 1; i >= 0; i--) {
        if (bit(x, i) && bit(&space->row[i], i)) {
            add(x, &space->row[i]);
            add(source, &space->source[i]);
        }
        if (degree < 0 && bit(x, i)) degree = i;
    }
    return degree;
}

// Adds x to the space. Returns 0 if it was there already.
static int insert(Echelon *space, int m, Element x, Element *source) {
    int degree = reduce(space, m, &x, source);
    if (degree < 0) return 0;
    space->row[degree] = x;
    space->source[degree] = *source;
    return 1;
}

// YOUR DECODER GOES HERE. It gets a basis of A and the entries of the syndrome, writes at most m elements that span its
// guess at E, and returns their number.
static int decode(const Field *field, const Element *a, int d, const Element *entries, int count, Element *support) {
    static Echelon s, images;
    Element unused = {{0}};
    int m = field->m, dim = m;
    memset(&s, 0, sizeof s);
    for (int i = 0; i < count; i++) insert(&s, m, entries[i], &unused);
    for (int i = 0; i < m; i++) {
        support[i] = (Element){{0}};
        flip(&support[i], i);
    }
    // Each element of A keeps the x that it multiplies into S.
    for (int j = 0; j < d; j++) {
        int kept = 0;
        memset(&images, 0, sizeof images);
        for (int i = 0; i < dim; i++) {
            Element x = support[i], image = multiply(field, &a[j], &x);
            reduce(&s, m, &image, &unused);
            if (!insert(&images, m, image, &x)) support[kept++] = x;
        }
        dim = kept;
    }
    return dim;
}

// The rest speaks the protocol.

static void die(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    exit(1);
}

// Where the value of a key starts. The key comes with its quotes and its colon.
static const char *value_of(const char *question, const char *key) {
    const char *found = strstr(question, key);
    if (!found) die("a key is missing from the question");
    return found + strlen(key);
}

// From text such as "x^7 + x + 1".
static Element read_modulus(const char *text) {
    Element modulus = {{0}};
    for (const char *term = text + 1;; term += strlen(" + ")) {
        flip(&modulus, term[0] == '1' ? 0 : term[1] == '^' ? atoi(term + 2) : 1);
        term += strcspn(term, " \"");
        if (*term == '"') return modulus;
    }
}

// Reads the "0x…" strings up to the next ], moves past that, and returns their number.
static int read_list(const char **text, Element *elements) {
    int count = 0;
    const char *at = *text;
    while (*(at += strcspn(at, "x]")) == 'x') {
        Element x = {{0}};
        for (at++; *at != '"'; at++) {
            shift_up(&x, 4);
            x.word[0] |= *at <= '9' ? *at - '0' : *at - 'a' + 10;
        }
        elements[count++] = x;
    }
    *text = at + 1;
    return count;
}

// Highest digit first.
static void print_element(const Element *x, int m) {
    printf("\"0x");
    for (int w = (m - 1) / 64; w >= 0; w--) printf("%016llx", (unsigned long long)x->word[w]);
    printf("\"");
}

static void answer(const char *question) {
    static Element a[MAX_D], support[MAX_M];
    if (atoi(value_of(question, "\"q\":")) != 2) die("this decoder works only for q = 2");
    Field field = {atoi(value_of(question, "\"m\":")), read_modulus(value_of(question, "\"modulus\":"))};
    const char *text = value_of(question, "\"entries\":");
    Element *entries = malloc((strcspn(text, "]") / strlen("\"0x0\"") + 1) * sizeof *entries);
    if (!entries) die("out of memory");
    int count = read_list(&text, entries), printed = 0;

    printf("{\"id\": %lld, \"support\": [", atoll(value_of(question, "\"id\":")));
    // With blocks, there is a list for each, and the guess is the sum of theirs.
    text = value_of(question, "\"parity_support\":");
    do {
        int d = read_list(&text, a), dim = decode(&field, a, d, entries, count, support);
        for (int i = 0; i < dim; i++) {
            if (printed++) printf(", ");
            print_element(&support[i], field.m);
        }
    } while (strncmp(text, ",[", 2) == 0);
    printf("]}\n");
    fflush(stdout);
    free(entries);
}

int main(void) {
    char *line = NULL;
    size_t length = 0, room = 0;
    for (int c; (c = getchar()) != EOF;) {
        if (length == room && !(line = realloc(line, room = 2 * room + 4096))) die("out of memory");
        line[length++] = c == '\n' ? '\0' : (char)c;
        if (c == '\n') {
            answer(line);
            length = 0;
        }
    }
    free(line);
    return 0;
}
