/* The link's lines, without a buffer. Words are read as they arrive, each character
 * in less time than the next takes. Each word that is put has a space before it. */

#define MOST_TEXT_BYTES 1000

static OWN bool line_ended;

static void begin_line(const ROM char *words) {
    while (*words) port_put(*words++);
}

static void put_words(const ROM char *words) {
    port_put(' ');
    begin_line(words);
}

static void put_text(const char *text) {
    port_put(' ');
    for (size_t i = 0; i < MOST_TEXT_BYTES && text[i]; i++) port_put(text[i] == '\n' || text[i] == '\r' ? ' ' : text[i]);
}

static void put_decimal(uint64_t number) {
    char digits[19];
    uint8_t count = 0;
    for (; number > 9; number /= 10) digits[count++] = '0' + number % 10;
    port_put('0' + number);
    while (count > 0) port_put(digits[--count]);
}

static void put_number(uint64_t number) {
    port_put(' ');
    put_decimal(number);
}

static void put_signed(int64_t number) {
    port_put(' ');
    if (number < 0) port_put('-');
    put_decimal(number < 0 ? -(uint64_t)number : (uint64_t)number);
}

static void put_digit(uint8_t digit) { port_put(digit < 10 ? '0' + digit : 'a' - 10 + digit); }

/* With no space. */
static void put_byte(uint8_t byte) {
    put_digit(byte >> 4);
    put_digit(byte & 15);
}

static void put_hex(uint64_t number) {
    uint8_t shift = 0;
    while (shift < 56 && number >> (shift + 8) > 0) shift += 8;
    port_put(' ');
    for (; shift > 0; shift -= 8) put_byte(number >> shift);
    put_byte(number);
}

static void end_line(void) { port_put('\n'); }

static void open_line(void) { line_ended = false; }

/* Returns 0 at the end of a word. */
static char next_char(void) {
    if (line_ended) return 0;
    char c = port_get();
    line_ended = c == '\n';
    return c > ' ' ? c : 0;
}

/* Skips a word, and returns its first letter. */
static char get_initial(void) {
    char initial = next_char();
    for (char c = initial; c;) c = next_char();
    return initial;
}

static uint8_t value_of(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

/* A negative number wraps around. */
static uint64_t get_number(void) {
    char c = next_char();
    bool negative = c == '-';
    if (negative) c = next_char();
    if (!c) return 0;
    uint64_t number = value_of(c);
    while ((c = next_char())) number = number * 10 + value_of(c);
    return negative ? -number : number;
}

static uint64_t get_hex(void) {
    uint64_t number = 0;
    for (char c; (c = next_char());) number = number << 4 | value_of(c);
    return number;
}

/* Returns false at the end of the word. */
static bool get_byte(uint8_t *byte) {
    char high = next_char(), low = high ? next_char() : 0;
    if (low) *byte = value_of(high) << 4 | value_of(low);
    return low;
}

static void close_line(void) {
    while (!line_ended) next_char();
}
