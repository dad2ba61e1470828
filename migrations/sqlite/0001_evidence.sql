CREATE TABLE `evidence` (
	`calibration` integer PRIMARY KEY NOT NULL,
	`memory` text NOT NULL,
	FOREIGN KEY (`calibration`) REFERENCES `calibrations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
-- The table memories is no longer used. It stays for replicas that have yet to be upgraded.
ALTER TABLE `calibrations` ADD `set_after` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `events` ADD `kept_move` text;--> statement-breakpoint
ALTER TABLE `feedback` ADD `move` text;--> statement-breakpoint
UPDATE calibrations SET set_after = coalesce((
	SELECT id FROM feedback
	WHERE subject = 'user:' || calibrations.user_id AND created_at <= (
		SELECT created_at FROM history
		WHERE subject = 'user:' || calibrations.user_id AND cause IN ('manual', 'reset', 'rollback')
		ORDER BY version DESC LIMIT 1
	)
	ORDER BY id DESC LIMIT 1
), 0);
