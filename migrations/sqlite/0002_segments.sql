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
ALTER TABLE `calibrations` ADD `budget_day` integer;--> statement-breakpoint
ALTER TABLE `events` ADD `applied` text;