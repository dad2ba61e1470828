CREATE TABLE "evidence" (
	"calibration" bigint PRIMARY KEY NOT NULL,
	"memory" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
-- The table memories is no longer used. It stays for replicas that have yet to be upgraded.
ALTER TABLE "calibrations" ADD COLUMN "set_after" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "kept_move" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "feedback" ADD COLUMN "move" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "evidence" ADD CONSTRAINT "evidence_calibration_calibrations_id_fk" FOREIGN KEY ("calibration") REFERENCES "public"."calibrations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
UPDATE calibrations SET set_after = coalesce((
	SELECT id FROM feedback
	WHERE subject = 'user:' || calibrations.user_id AND created_at <= (
		SELECT created_at FROM history
		WHERE subject = 'user:' || calibrations.user_id AND cause IN ('manual', 'reset', 'rollback')
		ORDER BY version DESC LIMIT 1
	)
	ORDER BY id DESC LIMIT 1
), 0);
