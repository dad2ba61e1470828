CREATE TABLE `segment_thresholds` (
	`calibration` integer NOT NULL,
	`name` text NOT NULL,
	`value` text NOT NULL,
	`source` text NOT NULL,
	`cuts` text NOT NULL,
	`version` integer NOT NULL,
	`set_after` integer NOT NULL,
	`fit` text,
	PRIMARY KEY(`calibration`, `name`, `value`),
	FOREIGN KEY (`calibration`) REFERENCES `calibrations`(`id`) ON UPDATE no action ON DELETE no action
) WITHOUT ROWID;
--> statement-breakpoint
ALTER TABLE `calibrations` ADD `alerts_per_day` real;--> statement-breakpoint
ALTER TABLE `calibrations` ADD `segment_by` text DEFAULT 'camera_id' NOT NULL;--> statement-breakpoint
ALTER TABLE `calibrations` ADD `learn_segments` integer DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `calibrations` ADD `own_segments` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `calibrations` ADD `budget_day` text;--> statement-breakpoint
ALTER TABLE `events` ADD `applied` text;--> statement-breakpoint
ALTER TABLE `events` ADD `place` integer;--> statement-breakpoint
UPDATE events SET place = known.place
FROM (SELECT DISTINCT subject, segment, place FROM segments) AS known
WHERE known.subject = events.subject AND known.segment = events.segment;--> statement-breakpoint
CREATE INDEX `events_by_level` ON `events` (`subject`,`level`,`occurred_at`,`id`);--> statement-breakpoint
CREATE INDEX `events_by_place` ON `events` (`subject`,`place`,`level`,`occurred_at`,`id`) WHERE segment <> '{}';--> statement-breakpoint
CREATE INDEX `events_to_review` ON `events` (`subject`,`occurred_at`,`id`) WHERE review;--> statement-breakpoint
CREATE INDEX `feedback_by_type` ON `feedback` (`subject`,`type`,`id`);--> statement-breakpoint
CREATE INDEX `attacks_by_type` ON `attacks` (`api`,`type`,`observed_at`,`id`);