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
ALTER TABLE "calibrations" ADD COLUMN "budget_day" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "applied" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "place" bigint;--> statement-breakpoint
ALTER TABLE "segment_thresholds" ADD CONSTRAINT "segment_thresholds_calibration_calibrations_id_fk" FOREIGN KEY ("calibration") REFERENCES "public"."calibrations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
UPDATE events SET place = known.place
FROM (SELECT DISTINCT subject, segment, place FROM segments) AS known
WHERE known.subject = events.subject AND known.segment = events.segment;--> statement-breakpoint
CREATE INDEX "events_by_level" ON "events" USING btree ("subject","level","occurred_at","id");--> statement-breakpoint
CREATE INDEX "events_by_place" ON "events" USING btree ("subject","place","level","occurred_at","id") WHERE segment <> '{}';--> statement-breakpoint
CREATE INDEX "events_to_review" ON "events" USING btree ("subject","occurred_at","id") WHERE review;--> statement-breakpoint
CREATE INDEX "feedback_by_type" ON "feedback" USING btree ("subject","type","id");--> statement-breakpoint
CREATE INDEX "attacks_by_type" ON "attacks" USING btree ("api","type","observed_at","id");