import {
  type ArgumentsHost,
  BadRequestException,
  Catch,
  Controller,
  type DynamicModule,
  Get,
  Module,
} from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { Client, QueryError, ValidationError } from 'iotdb-orm';
import { IoTDBModule } from 'iotdb-orm/nestjs';
import { Reading } from './reading.js';
import { ReadingsController } from './readings.controller.js';

/** These two errors mean that the request was wrong, and their messages say how. */
@Catch(ValidationError, QueryError)
class BadInputFilter extends BaseExceptionFilter {
  override catch(error: Error, host: ArgumentsHost) {
    super.catch(new BadRequestException(error.message), host);
  }
}

@Controller('health')
class HealthController {
  constructor(private readonly db: Client) {}

  @Get()
  async check() {
    return { pingMs: await this.db.ping({ signal: AbortSignal.timeout(2000) }), pool: this.db.pool.stats() };
  }
}

@Module({
  imports: [IoTDBModule.forFeature([Reading])],
  controllers: [ReadingsController, HealthController],
  providers: [{ provide: APP_FILTER, useClass: BadInputFilter }],
})
export class AppModule {
  static on(url: string): DynamicModule {
    return {
      module: AppModule,
      imports: [IoTDBModule.forRoot({ url, models: [Reading], pushSchema: true })],
    };
  }
}
