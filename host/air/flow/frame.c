#include "air/flow/frame.h"

void frame_set_table(Device *device, const WindPair *values, FlowFrame *frame) {
    Float4 table[LOG_TABLE_ROWS];
    for (int row = 0; row < LOG_TABLE_ROWS; row++) {
        WindPair here = values[row], next = values[mini(row + 1, LOG_TABLE_ROWS - 1)];
        table[row] = (Float4){here.x, here.y, next.x - here.x, next.y - here.y};
    }
    device_upload(device, frame->by_height, table, sizeof table);
}
