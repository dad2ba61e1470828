CREATE TABLE "sequences" (
	"name" text COLLATE "C" PRIMARY KEY NOT NULL,
	"last" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "calibrations" (
	"id" bigint PRIMARY KEY NOT NULL,
	"user_id" text COLLATE "C" NOT NULL,
	"low_threshold" bigint NOT NULL,
	"medium_threshold" bigint NOT NULL,
	"high_threshold" bigint NOT NULL,
	"decay_factor" double precision NOT NULL,
	"strategy" text COLLATE "C" NOT NULL,
	"max_drift" double precision NOT NULL,
	"miss_cost" double precision NOT NULL,
	"unreviewed" text COLLATE "C" NOT NULL,
	"audit_rate" double precision NOT NULL,
	"exact" text COLLATE "C" NOT NULL,
	"anchors" text COLLATE "C" NOT NULL,
	"false_positive_count" bigint NOT NULL,
	"missed_threat_count" bigint NOT NULL,
	"version" bigint NOT NULL,
	"created_at" bigint NOT NULL,
	"updated_at" bigint NOT NULL,
	CONSTRAINT "calibrations_user_id_unique" UNIQUE("user_id"),
	CONSTRAINT "thresholds_in_order" CHECK (0 <= low_threshold and low_threshold < medium_threshold and medium_threshold < high_threshold and high_threshold <= 100),
	CONSTRAINT "decay_factor_in_range" CHECK (decay_factor between 0 and 1)
);
--> statement-breakpoint
CREATE TABLE "memories" (
	"calibration" bigint PRIMARY KEY NOT NULL,
	"memory" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "history" (
	"subject" text COLLATE "C" NOT NULL,
	"version" bigint NOT NULL,
	"cause" text COLLATE "C" NOT NULL,
	"actor" text COLLATE "C" NOT NULL,
	"before" text COLLATE "C",
	"after" text COLLATE "C" NOT NULL,
	"event_id" text COLLATE "C",
	"created_at" bigint NOT NULL,
	CONSTRAINT "history_subject_version_pk" PRIMARY KEY("subject","version")
);
--> statement-breakpoint
CREATE TABLE "events" (
	"id" bigint PRIMARY KEY NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"key_is_number" boolean NOT NULL,
	"score" double precision,
	"level" text COLLATE "C" NOT NULL,
	"version" bigint NOT NULL,
	"segment" text COLLATE "C" NOT NULL,
	"metadata" text COLLATE "C" NOT NULL,
	"detail" text COLLATE "C",
	"review" boolean NOT NULL,
	"stamp" double precision,
	"occurred_at" bigint NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "segments" (
	"subject" text COLLATE "C" NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"value" text COLLATE "C" NOT NULL,
	"tag" text COLLATE "C" NOT NULL,
	"segment" text COLLATE "C" NOT NULL,
	"place" bigint NOT NULL,
	CONSTRAINT "segments_subject_name_value_tag_pk" PRIMARY KEY("subject","name","value","tag")
);
--> statement-breakpoint
CREATE TABLE "feedback" (
	"id" bigint NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"event" bigint PRIMARY KEY NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"threat" boolean NOT NULL,
	"stamp" double precision,
	"expected_level" text COLLATE "C",
	"suggested_score" double precision,
	"notes" text COLLATE "C",
	"segment" text COLLATE "C" NOT NULL,
	"metadata" text COLLATE "C" NOT NULL,
	"adjustment" text COLLATE "C",
	"reason" text COLLATE "C",
	"actor" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "feedback_counts" (
	"subject" text COLLATE "C" NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"camera_id" text COLLATE "C" NOT NULL,
	"count" bigint NOT NULL,
	CONSTRAINT "feedback_counts_subject_type_camera_id_pk" PRIMARY KEY("subject","type","camera_id")
);
--> statement-breakpoint
CREATE TABLE "tallies" (
	"subject" text COLLATE "C" NOT NULL,
	"tag" text COLLATE "C" NOT NULL,
	"day" bigint NOT NULL,
	"point" bigint NOT NULL,
	"level" text COLLATE "C" NOT NULL,
	"events" bigint NOT NULL,
	"threats" bigint NOT NULL,
	"benign" bigint NOT NULL,
	"audited_threats" bigint NOT NULL,
	"audited_benign" bigint NOT NULL,
	CONSTRAINT "tallies_subject_tag_day_point_level_pk" PRIMARY KEY("subject","tag","day","point","level")
);
--> statement-breakpoint
CREATE TABLE "version_tallies" (
	"subject" text COLLATE "C" NOT NULL,
	"version" bigint NOT NULL,
	"level" text COLLATE "C" NOT NULL,
	"day" bigint NOT NULL,
	"events" bigint NOT NULL,
	"threats" bigint NOT NULL,
	"benign" bigint NOT NULL,
	"audited_threats" bigint NOT NULL,
	"audited_benign" bigint NOT NULL,
	CONSTRAINT "version_tallies_subject_version_level_day_pk" PRIMARY KEY("subject","version","level","day")
);
--> statement-breakpoint
CREATE TABLE "datasets" (
	"id" bigint PRIMARY KEY NOT NULL,
	"name" text COLLATE "C",
	"rows" bigint NOT NULL,
	"positives" bigint NOT NULL,
	"label" text COLLATE "C",
	"columns" text COLLATE "C" NOT NULL,
	"warnings" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"profiles" text COLLATE "C" NOT NULL,
	CONSTRAINT "datasets_name_unique" UNIQUE("name")
);
--> statement-breakpoint
CREATE TABLE "chunks" (
	"dataset" bigint NOT NULL,
	"part" bigint NOT NULL,
	"bytes" "bytea" NOT NULL,
	CONSTRAINT "chunks_dataset_part_pk" PRIMARY KEY("dataset","part")
);
--> statement-breakpoint
CREATE TABLE "catalog" (
	"id" bigint PRIMARY KEY NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"latest" bigint NOT NULL,
	"active" bigint,
	"changes" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "editions" (
	"kind" text COLLATE "C" NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"version" bigint NOT NULL,
	"actor" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"content" text COLLATE "C" NOT NULL,
	"bulk" text COLLATE "C",
	CONSTRAINT "editions_kind_name_version_pk" PRIMARY KEY("kind","name","version")
);
--> statement-breakpoint
CREATE TABLE "documents" (
	"kind" text COLLATE "C" NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"content" text COLLATE "C" NOT NULL,
	CONSTRAINT "documents_kind_name_pk" PRIMARY KEY("kind","name")
);
--> statement-breakpoint
CREATE TABLE "attacks" (
	"id" bigint PRIMARY KEY NOT NULL,
	"api" text COLLATE "C" NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"client_id" text COLLATE "C" NOT NULL,
	"attack_code" text COLLATE "C" NOT NULL,
	"values" text COLLATE "C" NOT NULL,
	"thresholds" text COLLATE "C" NOT NULL,
	"false_positive" boolean NOT NULL,
	"observed_at" bigint NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "receipts" (
	"api" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"slot" bigint NOT NULL,
	"digest" text COLLATE "C" NOT NULL,
	CONSTRAINT "receipts_api_kind_slot_pk" PRIMARY KEY("api","kind","slot")
);
--> statement-breakpoint
ALTER TABLE "memories" ADD CONSTRAINT "memories_calibration_calibrations_id_fk" FOREIGN KEY ("calibration") REFERENCES "public"."calibrations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "feedback" ADD CONSTRAINT "feedback_event_events_id_fk" FOREIGN KEY ("event") REFERENCES "public"."events"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "chunks" ADD CONSTRAINT "chunks_dataset_datasets_id_fk" FOREIGN KEY ("dataset") REFERENCES "public"."datasets"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "events_by_key" ON "events" USING btree ("subject","key");--> statement-breakpoint
CREATE INDEX "events_by_time" ON "events" USING btree ("subject","occurred_at","id");--> statement-breakpoint
CREATE UNIQUE INDEX "feedback_by_id" ON "feedback" USING btree ("subject","id");--> statement-breakpoint
CREATE UNIQUE INDEX "catalog_by_name" ON "catalog" USING btree ("kind","name");--> statement-breakpoint
CREATE INDEX "attacks_by_time" ON "attacks" USING btree ("api","observed_at","id");--> statement-breakpoint
CREATE INDEX "attacks_by_client" ON "attacks" USING btree ("api","client_id","observed_at","id");--> statement-breakpoint
CREATE INDEX "receipts_by_digest" ON "receipts" USING btree ("api","digest");