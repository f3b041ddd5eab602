# The official image, for those who would rather not install Java. NOT TESTED by this project.
#   docker compose -f examples/compose.yaml up
#   IOTDB_URL=iotdb://root:root@127.0.0.1:6667 npm start
services:
  iotdb:
    image: apache/iotdb:2.0.1-beta-standalone
    hostname: iotdb
    ports:
      - '127.0.0.1:6667:6667'
    environment:
      dn_rpc_address: 0.0.0.0
      wal_mode: SYNC
    volumes:
      - data:/iotdb/data

volumes:
  data:
