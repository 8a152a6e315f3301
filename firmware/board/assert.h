/* In place of the toolchain's, which needs a console or drops the file and line. */
#undef assert

#ifdef __AVR__
#define EHNET_ROM __flash
#else
#define EHNET_ROM
#endif
#define EHNET_QUOTE(line) #line
#define EHNET_AT(line) " at " __FILE__ ":" EHNET_QUOTE(line)

__attribute__((noreturn)) void stub_fail(const EHNET_ROM char *what);

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition)                                                                             \
    ((condition) ? (void)0 : __extension__({                                                          \
        static const EHNET_ROM char ehnet_what[] = "failed assert(" #condition ")" EHNET_AT(__LINE__); \
        stub_fail(ehnet_what);                                                                        \
    }))
#endif

#if __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
