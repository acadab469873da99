/* A canvas in the two protocols by which terminals show pictures. Each draws at the cursor. */
#ifndef LCDSIM_TUI_IMAGES_H
#define LCDSIM_TUI_IMAGES_H

#include "view/picture.h"

void image_sixel(const Canvas *canvas, Buffer *out);
/* It takes the place of the one before. */
void image_kitty(const Canvas *canvas, Buffer *out);
#define IMAGE_KITTY_DELETE "\033_Ga=d,d=I,i=44780,q=2\033\\"

#endif
