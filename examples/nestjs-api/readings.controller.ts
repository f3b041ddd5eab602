import type { IncomingMessage } from 'node:http';
import {
  BadRequestException,
  Body,
  Controller,
  Get,
  HttpCode,
  Param,
  Post,
  Query,
  Req,
  StreamableFile,
} from '@nestjs/common';
import { Repository, toJson, type Writer } from 'iotdb-orm';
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
  async add(@Body() body: unknown) {
    await this.writer.write(this.readings.parse(body));
  }

  /** Answers once the server has stored them all. */
  @Post('batch')
  addAll(@Body() body: unknown) {
    if (!Array.isArray(body)) throw new BadRequestException('Send an array of readings.');
    return this.readings.insert(body.map((each) => this.readings.parse(each)));
  }

  /** Takes a `text/csv` body of any size. */
  @Post('csv')
  upload(@Req() request: IncomingMessage) {
    // The import destroys a stream that it gives up on. This one must stay open for the answer,
    // and be read to its end for the connection's next request.
    return this.readings
      .importCsv(request.iterator({ destroyOnReturn: false }))
      .finally(() => request.forEach(() => {}));
  }

  @Get(':meter/csv')
  download(@Param('meter') meter: string) {
    return new StreamableFile(this.readings.query().where({ meter }).csv(), { type: 'text/csv' });
  }

  @Get('latest')
  async latest() {
    return toJson(await this.readings.latest());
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
