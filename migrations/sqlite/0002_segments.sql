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
CREATE INDEX `attacks_by_type` ON `attacks` (`api`,`type`,`observed_at`,`id`);--> statement-breakpoint
-- Without a rowid, a row is stored once with its key, and a write touches one page and not two.
CREATE TABLE `__new_tallies` (
	`subject` text NOT NULL,
	`tag` text NOT NULL,
	`day` integer NOT NULL,
	`point` integer NOT NULL,
	`level` text NOT NULL,
	`events` integer NOT NULL,
	`threats` integer NOT NULL,
	`benign` integer NOT NULL,
	`audited_threats` integer NOT NULL,
	`audited_benign` integer NOT NULL,
	PRIMARY KEY(`subject`, `tag`, `day`, `point`, `level`)
) WITHOUT ROWID;--> statement-breakpoint
INSERT INTO `__new_tallies` SELECT * FROM `tallies` ORDER BY 1, 2, 3, 4;--> statement-breakpoint
DROP TABLE `tallies`;--> statement-breakpoint
ALTER TABLE `__new_tallies` RENAME TO `tallies`;--> statement-breakpoint
CREATE TABLE `__new_segments` (
	`subject` text NOT NULL,
	`name` text NOT NULL,
	`value` text NOT NULL,
	`tag` text NOT NULL,
	`segment` text NOT NULL,
	`place` integer NOT NULL,
	PRIMARY KEY(`subject`, `name`, `value`, `tag`)
) WITHOUT ROWID;--> statement-breakpoint
INSERT INTO `__new_segments` SELECT * FROM `segments` ORDER BY 1, 2, 3, 4;--> statement-breakpoint
DROP TABLE `segments`;--> statement-breakpoint
ALTER TABLE `__new_segments` RENAME TO `segments`;
