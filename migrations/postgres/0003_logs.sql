CREATE TABLE "log_minutes" (
	"api" text COLLATE "C" NOT NULL,
	"time" bigint NOT NULL,
	"scope" text COLLATE "C" NOT NULL,
	"sums" text COLLATE "C" NOT NULL,
	CONSTRAINT "log_minutes_api_time_scope_pk" PRIMARY KEY("api","time","scope")
);
