import {
  Body,
  Controller,
  Get,
  HttpCode,
  Param,
  ParseArrayPipe,
  Post,
  Query,
  ValidationPipe,
} from '@nestjs/common';
import { Repository, type Writer } from 'iotdb-orm';
import { InjectRepository } from 'iotdb-orm/nestjs';
import { Reading } from './reading.js';

@Controller('readings')
export class ReadingsController {
  /** The module flushes and closes it at shutdown. */
  private readonly writer: Writer<Reading>;

  constructor(@InjectRepository(Reading) private readonly readings: Repository<Reading>) {
    this.writer = readings.writer({
      onError: (error, rows) => console.error(`IoTDB rejected ${rows.length} readings: ${error.message}`),
    });
  }

  /** Answers once the reading is buffered. */
  @Post()
  @HttpCode(202)
  async add(@Body(new ValidationPipe({ transform: true })) reading: Reading) {
    await this.writer.write(reading);
  }

  /** Answers once the server has stored them all. */
  @Post('batch')
  addAll(@Body(new ParseArrayPipe({ items: Reading })) readings: Reading[]) {
    return this.readings.insert(readings);
  }

  @Get('latest')
  latest() {
    return this.readings.latest();
  }

  @Get(':meter/means')
  means(
    @Param('meter') meter: string,
    @Query('from') from = '',
    @Query('to') to = '',
    @Query('every') every = '1h',
  ) {
    return this.readings
      .query()
      .where({ meter })
      .range(from, to)
      .window(every)
      .aggregate((a) => ({ watts: a.avg('watts'), samples: a.count() }))
      .all();
  }
}
