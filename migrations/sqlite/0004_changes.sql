CREATE TABLE `changes` (
	`id` integer PRIMARY KEY NOT NULL,
	`type` text NOT NULL,
	`data` text NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `rare_changes` ON `changes` (`id`) WHERE type <> 'calibration.changed';