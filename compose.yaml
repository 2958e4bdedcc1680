# The server, in front of OSRM. This file has never been run; see docs/server.md.
#
#   MAP=./region.osm.pbf GPU_IALNS_TOKEN=... docker compose up --build
services:
  # Prepares the map, unless the volume already holds this one, from this version of OSRM.
  map:
    image: &osrm ${OSRM_IMAGE:-osrm/osrm-backend:v5.25.0}
    command:
      - sh
      - -ec
      - |
        cmp -s /map.osm.pbf /data/prepared && osrm-extract --version | cmp -s - /data/version && exit
        rm -f /data/*
        cp /map.osm.pbf /data/map.osm.pbf
        osrm-extract -p /opt/car.lua /data/map.osm.pbf
        osrm-contract /data/map.osrm
        osrm-extract --version > /data/version
        mv /data/map.osm.pbf /data/prepared
    volumes:
      - ${MAP:?name an .osm.pbf file}:/map.osm.pbf:ro
      - map:/data

  osrm:
    image: *osrm
    command: osrm-routed /data/map.osrm
    environment:
      DISABLE_ACCESS_LOGGING: "1" # Each request holds customers' places.
    volumes:
      - map:/data
    depends_on:
      map:
        condition: service_completed_successfully
        restart: true # OSRM reads its map only as it starts.
    restart: unless-stopped

  planner:
    build:
      context: .
      dockerfile: Dockerfile.cuda
    command: serve --host 0.0.0.0 --roads http://osrm:5000 --allow-host planner --data /data/jobs
    environment:
      GPU_IALNS_TOKEN: ${GPU_IALNS_TOKEN:?choose a token}
    ports:
      - ${LISTEN:-127.0.0.1:3000}:3000
    volumes:
      - cache:/cache
      - jobs:/data
    depends_on:
      - osrm
    restart: unless-stopped
    stop_grace_period: 2m # for searches under way
    # Delete this key on a machine with no NVIDIA GPU.
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, count: 1, capabilities: [gpu] }

volumes:
  cache:
  jobs:
  map:
