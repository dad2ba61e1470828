CREATE TABLE "segment_thresholds" (
	"calibration" bigint NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"value" text COLLATE "C" NOT NULL,
	"source" text COLLATE "C" NOT NULL,
	"cuts" text COLLATE "C" NOT NULL,
	"version" bigint NOT NULL,
	"set_after" bigint NOT NULL,
	"fit" text COLLATE "C",
	CONSTRAINT "segment_thresholds_calibration_name_value_pk" PRIMARY KEY("calibration","name","value")
);
--> statement-breakpoint
ALTER TABLE "calibrations" ADD COLUMN "alerts_per_day" double precision;--> statement-breakpoint
ALTER TABLE "calibrations" ADD COLUMN "segment_by" text COLLATE "C" DEFAULT 'camera_id' NOT NULL;--> statement-breakpoint
ALTER TABLE "calibrations" ADD COLUMN "learn_segments" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "calibrations" ADD COLUMN "own_segments" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "calibrations" ADD COLUMN "budget_day" bigint;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "applied" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "segment_thresholds" ADD CONSTRAINT "segment_thresholds_calibration_calibrations_id_fk" FOREIGN KEY ("calibration") REFERENCES "public"."calibrations"("id") ON DELETE no action ON UPDATE no action;