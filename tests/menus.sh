# shellcheck shell=bash
# Makes small menus from a seed, for symbols/true_lines.test. A menu shows the pages 0 to 4 in turn, each for 100 ms. The line that
# prints page N ends in "// page N". The texts and the statements around them often repeat, so that the compiler has
# much to merge.
shapes=(chain switch returns functions table)
pages=5

# The generator is written out, since bash's own differs between versions. It sets `drawn` to a number below $1.
draw() { seed=$(((seed * 1103515245 + 12345) % 2147483648)) drawn=$((seed / 65536 % $1)); }

# The statements of one page, each on a line of its own.
page_body() {
    local texts=(Alpha Beta Gamma Delta Alpha Omega Beta)
    draw 4
    case $((style == 0 ? 0 : drawn)) in
    1) echo "  count++;" ;;
    2) echo "  ${object}setCursor(0, 0);" ;;
    3) echo "  count = $1;" ;;
    esac
    draw ${#texts[@]}
    echo "  ${object}print(\"${texts[drawn]}\"); // page $1"
    draw 3
    case $((style < 2 ? 0 : drawn)) in
    1) echo "  ${object}print(\"!\");" ;;
    2) echo "  count += 2;" ;;
    esac
}

# menu SEED OBJECT writes show(). OBJECT comes before each call: "lcd." or "lcd_".
menu() {
    local seed=$1 object=$2 shape=${shapes[$1 % ${#shapes[@]}]} style page drawn storage
    draw 7 && draw 3 && style=$drawn
    draw 2 && storage=$([ "$drawn" = 0 ] || echo 'static ')
    echo 'volatile unsigned char page, count;'
    case $shape in functions | table)
        for ((page = 0; page < pages; page++)); do
            echo "${storage}void screen$page(void) {" && page_body $page && echo '}'
        done
        ;;
    esac
    [ "$shape" != table ] || echo 'void (*const screens[])(void) = {screen0, screen1, screen2, screen3, screen4};'
    echo "${storage}void show(void) {"
    [ "$shape" != switch ] || echo '  switch (page) {'
    for ((page = 0; page < pages; page++)); do
        case $shape in
        chain) echo "  $([ $page = 0 ] || echo 'else ')$([ $page = 4 ] || echo "if (page == $page) "){" && page_body $page && echo '  }' ;;
        switch) echo "  case $page:" && page_body $page && echo '  break;' ;;
        returns) echo "  if (page == $page) {" && page_body $page && printf '  return;\n  }\n' ;;
        functions) printf '  %sif (page == %d)\n    screen%d();\n' "$([ $page = 0 ] || echo 'else ')" $page $page ;;
        esac
    done
    [ "$shape" != switch ] || echo '  }'
    [ "$shape" != table ] || echo '  screens[page]();'
    echo '}'
}

menu_sketch() {
    printf '#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\n'
    menu "$1" lcd.
    printf 'void setup() { lcd.begin(16, 2); }\nvoid loop() {\n  lcd.setCursor(0, 0);\n  show();\n  delay(100);\n  page = (page + 1) %% 5;\n}\n'
}

menu_program() {
    echo '#include "menu_lcd.h"'
    menu "$1" lcd_
    printf 'int main(void) {\n  lcd_begin();\n  for (;;) {\n    lcd_setCursor(0, 0);\n    show();\n    _delay_ms(100);\n    page = (page + 1) %% 5;\n  }\n}\n'
}
