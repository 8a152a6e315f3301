/* The radio functions of ehnet_mac.h, each a line on the link. */

/* For a function that ehnet_on_boot may not call. */
static void refuse_at_boot(void) {
    if (call.booting) stub_fail(TEXT("called a function in ehnet_on_boot that needs a round; ehnet_mac.h lists those that it may call"));
}

/* Between these, time is the link's and not the MAC's. */
#define ENTER_ANY_TIME() meter_pause()
#define ENTER() (meter_pause(), refuse_at_boot())
#define RETURN(type, value) \
    type result = value;    \
    meter_resume();         \
    return result

/* Inlined, such a helper would make a radio function save more registers while the clock runs. */
#define APART static __attribute__((noinline))

static void ask(void) {
    end_line();
    open_line();
}

APART uint64_t ask_number(void) {
    ask();
    uint64_t number = get_number();
    close_line();
    return number;
}

static void begin_try(const ROM char *verb, uint32_t slot, uint64_t payload) {
    begin_line(verb);
    put_number(slot);
    put_hex(payload);
}

static bool ask_to_send(int32_t power_centi_db, uint32_t bytes) {
    put_signed(power_centi_db);
    begin_line(TEXT("e-2"));
    put_number(bytes);
    return ask_number();
}

bool ehnet_transmit(uint32_t slot, uint64_t payload) {
    ENTER();
    begin_try(TEXT("try"), slot, payload);
    RETURN(bool, ask_number());
}

bool ehnet_send(uint32_t slot, uint64_t payload, uint32_t reading, int32_t power_centi_db, uint32_t bytes) {
    ENTER();
    begin_try(TEXT("send"), slot, payload);
    put_number(reading);
    RETURN(bool, ask_to_send(power_centi_db, bytes));
}

bool ehnet_send_control(uint32_t slot, uint64_t payload, int32_t power_centi_db, uint32_t bytes) {
    ENTER();
    begin_try(TEXT("send"), slot, payload);
    put_signed(-1);
    RETURN(bool, ask_to_send(power_centi_db, bytes));
}

void ehnet_give_up(void) {
    ENTER();
    begin_line(TEXT("give_up\n"));
    meter_resume();
}

void ehnet_stay(void) {
    ENTER();
    begin_line(TEXT("stay\n"));
    meter_resume();
}

void ehnet_sleep(uint64_t round, uint32_t frame) {
    ENTER();
    begin_line(TEXT("sleep"));
    put_number(round < INT64_MAX ? round : INT64_MAX);
    put_number(frame < INT32_MAX ? frame : INT32_MAX);
    end_line();
    meter_resume();
}

/* What a sensor knows. */

uint32_t ehnet_id(void) { return call.id; }
bool ehnet_silent(void) { return call.silent; }

#define ASKS(type, function, question) \
    type function(void) {              \
        ENTER();                       \
        begin_line(TEXT(question));    \
        RETURN(type, ask_number());    \
    }
ASKS(uint32_t, ehnet_stored_256ths, "integer stored")
ASKS(uint32_t, ehnet_frame_channels, "integer channels")
ASKS(uint32_t, ehnet_waiting, "waiting")

double ehnet_stored(void) {
    ENTER();
    begin_line(sizeof(double) == 4 ? TEXT("integer float") : TEXT("integer double"));
    union {
        uint64_t bits; /* of which a shorter double takes the low half, on a little-endian part */
        double tries;
    } stored = {ask_number()};
    RETURN(double, stored.tries);
}

uint64_t ehnet_age_ns(uint32_t reading) {
    ENTER();
    begin_line(TEXT("age"));
    put_number(reading);
    RETURN(uint64_t, ask_number());
}

uint64_t ehnet_setup(uint32_t item) {
    static const ROM char questions[][19] = {
        "setup sensors",   "setup channels",   "setup round_ns", "setup slot_ns",     "setup packet_bytes",
        "setup packet_ns", "integer capacity", "setup buffer",   "setup deadline_ns",
    };
    ENTER_ANY_TIME();
    if (item > EHNET_DEADLINE_NS) stub_fail(TEXT("asked ehnet_setup for an item that ehnet_mac.h does not name"));
    begin_line(questions[item]);
    RETURN(uint64_t, ask_number());
}

int32_t ehnet_parameter(const char *name) {
    ENTER_ANY_TIME();
    begin_line(TEXT("parameter"));
    put_text(name);
    RETURN(int32_t, ask_number());
}

/* Draws: SplitMix64, from the state that came with the call. */

APART uint64_t draw(void) {
    uint64_t x = call.draws += 0x9e3779b97f4a7c15;
    call.taken++;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

uint64_t ehnet_random_bits(void) {
    ENTER();
    RETURN(uint64_t, draw());
}

APART uint32_t draw_below(uint32_t bound) {
    if (bound == 0) stub_fail(TEXT("called ehnet_random_below with a bound of 0"));
    uint64_t x = draw();
    return ((x >> 32) * bound + ((x & UINT32_MAX) * bound >> 32)) >> 32;
}

uint32_t ehnet_random_below(uint32_t bound) {
    ENTER();
    RETURN(uint32_t, draw_below(bound));
}

/* Bytes. */

static void begin_copy(const ROM char *verb, uint32_t offset, const void *buffer, uint32_t bytes) {
    if (!buffer && bytes > 0) stub_fail(TEXT("passed a radio function a null pointer"));
    begin_line(verb);
    put_number(offset);
}

static void get_bytes(uint8_t *to, uint32_t most) {
    while (most-- > 0 && get_byte(to)) to++;
    close_line();
}

uint32_t ehnet_schedule(uint32_t offset, void *to, uint32_t bytes) {
    ENTER();
    begin_copy(TEXT("schedule"), offset, to, bytes);
    put_number(bytes);
    ask();
    uint32_t length = get_number();
    get_bytes(to, bytes);
    RETURN(uint32_t, length);
}

void ehnet_load(uint32_t offset, void *to, uint32_t bytes) {
    ENTER_ANY_TIME();
    begin_copy(TEXT("load"), offset, to, bytes);
    put_number(bytes);
    ask();
    get_bytes(to, bytes);
    meter_resume();
}

void ehnet_save(uint32_t offset, const void *from, uint32_t bytes) {
    ENTER_ANY_TIME();
    begin_copy(TEXT("save"), offset, from, bytes);
    put_words(bytes > 0 ? TEXT("") : TEXT("-"));
    for (const uint8_t *byte = from; bytes > 0; bytes--) put_byte(*byte++);
    end_line();
    meter_resume();
}

/* Remarks. */

void ehnet_note(const char *text) {
    ENTER_ANY_TIME();
    begin_line(TEXT("note"));
    put_text(text);
    end_line();
    meter_resume();
}

#define MEASURES(function, verb)                     \
    void function(const char *name, int64_t value) { \
        ENTER_ANY_TIME();                            \
        begin_line(TEXT(verb));                      \
        put_text(name);                              \
        put_signed(value);                           \
        end_line();                                  \
        meter_resume();                              \
    }
MEASURES(ehnet_count, "count")
MEASURES(ehnet_average, "average")
