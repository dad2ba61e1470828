CREATE TABLE "changes" (
	"id" bigint PRIMARY KEY NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"data" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE INDEX "rare_changes" ON "changes" USING btree ("id") WHERE type <> 'calibration.changed';