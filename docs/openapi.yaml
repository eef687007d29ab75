# Written from internal/api/routes.go by "go generate ./...". Do not edit.
openapi: 3.1.0
info:
  title: ata
  version: "1"
  description: The HTTP API of the ata telephone adapter. Answers may gain fields in later releases.
servers:
  - url: http://127.0.0.1:8080
    description: The default http.listen.
paths:
  /api/v1/calls:
    get:
      operationId: listCalls
      summary: List call records, the last to end first
      security:
        - token: []
      parameters:
        - name: line
          in: query
          description: Only this line's calls.
          schema:
            type: string
        - name: limit
          in: query
          description: The most records to return, from 1 to 20000; 100 if unset.
          schema:
            type: integer
        - name: format
          in: query
          description: json, the default, or csv.
          schema:
            type: string
      responses:
        "200":
          description: The records.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CallList'
            text/csv:
              schema:
                type: string
        "400":
          description: The limit or the format is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/calls/{id}/scope:
    get:
      operationId: getScope
      summary: Read a live or recent call's line signals and SIP messages on one time axis
      security:
        - token: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: What has been recorded so far.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Timeline'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: The call is unknown, or no longer kept.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/events:
    get:
      operationId: streamEvents
      summary: Follow events as they happen
      security:
        - token: []
      responses:
        "200":
          description: Server-sent events; nothing is replayed.
          content:
            text/event-stream:
              schema:
                type: string
              x-event-data:
                $ref: '#/components/schemas/Event'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: 256 streams are open already.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/messages:
    get:
      operationId: listMessages
      summary: Read the answering machine's state and list its messages
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The state, with the oldest message first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VoicemailStatus'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: No such line has voicemail.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/messages/{id}:
    delete:
      operationId: deleteMessage
      summary: Delete a message for good
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: It is deleted.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such message, or the line has no voicemail.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "500":
          description: The disk refused.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    patch:
      operationId: markMessage
      summary: Mark a message as heard, or as new
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
        - name: id
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                heard:
                  type: boolean
              additionalProperties: false
      responses:
        "200":
          description: The message.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Message'
        "400":
          description: The body is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such message, or the line has no voicemail.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "500":
          description: The disk refused.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/messages/{id}/audio:
    get:
      operationId: getMessageAudio
      summary: Fetch a message as a WAV file, which does not mark it as heard
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The file.
          content:
            audio/wav:
              schema:
                type: string
        "206":
          description: The part that Range asked for.
          content:
            audio/wav:
              schema:
                type: string
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such message, or the line has no voicemail.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "416":
          description: The range is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "500":
          description: The disk refused.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/remote:
    get:
      operationId: getRemote
      summary: Read the state of remote listening and control, and its past uses
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The state, with the newest use first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RemoteState'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    post:
      operationId: controlRemotely
      summary: Switch automatic reporting, or the speaker of a phone that is being listened to
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                automatic:
                  type: boolean
                speaker:
                  type: boolean
              additionalProperties: false
      responses:
        "200":
          description: The new state.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RemoteState'
        "400":
          description: The body is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: No phone is being listened to; nothing has changed.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/remote/lockout:
    delete:
      operationId: endLockout
      summary: End a lock-out and forget the wrong PINs
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The new state.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RemoteState'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/report:
    delete:
      operationId: cancelReport
      summary: Stop a report's message and its redialling
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: No report is running any more.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    get:
      operationId: getReportButton
      summary: Read where the report button would report to, without pressing it
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The destinations; none while the button is off.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Button'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    post:
      operationId: startReport
      summary: 'Press the report button: a real call to report.to'
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
      responses:
        "202":
          description: Accepted, not yet delivered. A second press changes nothing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "400":
          description: The body is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: The line has no report.to.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: The line cannot take the request.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/sensors/{sensor}:
    post:
      operationId: triggerSensor
      summary: 'Signal a sensor: a real report, unless it has just made one'
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
        - name: sensor
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                detail:
                  type: string
              additionalProperties: false
      responses:
        "200":
          description: 'No new report: it is already made, or automatic reporting is off.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "202":
          description: Accepted, not yet delivered.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "400":
          description: The body is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line or sensor.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/test:
    post:
      operationId: rehearse
      summary: 'Rehearse: open the callback window and, given to, send the report there'
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                to:
                  type: string
              additionalProperties: false
      responses:
        "202":
          description: The rehearsal has begun.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "400":
          description: The body is wrong, or to is an emergency number.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: An emergency is in progress.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: The line cannot take the request.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/lines/{line}/window:
    delete:
      operationId: closeWindow
      summary: Close the callback window
      security:
        - token: []
      parameters:
        - name: line
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The window is closed.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such line.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: An emergency is in progress.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: The line cannot take the request.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/mailboxes:
    get:
      operationId: listMailboxes
      summary: List the lines that have an answering machine, and count their messages
      security:
        - token: []
      responses:
        "200":
          description: The lines, by name.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MailboxList'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/pages:
    get:
      operationId: listPages
      summary: List the running pages and the last to have ended
      security:
        - token: []
      responses:
        "200":
          description: The pages, newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PageList'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    post:
      operationId: startPage
      summary: Page stations with a recording or a live voice
      security:
        - token: []
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                from:
                  type: string
                message:
                  type: string
                talk_back:
                  type: boolean
                to:
                  type: array
                  items:
                    type: string
              additionalProperties: false
      responses:
        "202":
          description: The page has begun.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
        "400":
          description: The body, a name or the recording is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: Paging is off, or the phone to speak from is busy or unreachable.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: Too many pages are running, or this address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/pages/{id}:
    delete:
      operationId: endPage
      summary: End a page
      security:
        - token: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The page, which has ended.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    get:
      operationId: getPage
      summary: Read a page's lamps
      security:
        - token: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/paging:
    get:
      operationId: getPagingDirectory
      summary: List the stations, groups and sets that can be paged
      security:
        - token: []
      responses:
        "200":
          description: The directory.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Directory'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: Paging is off.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/paging/floor-plan:
    get:
      operationId: getFloorPlan
      summary: Fetch the floor plan
      security:
        - token: []
      responses:
        "200":
          description: The image.
          content:
            image/*:
              schema:
                type: string
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: No floor plan is set.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/paging/sets/{name}:
    delete:
      operationId: deleteSet
      summary: Delete a saved set
      security:
        - token: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The set is deleted, or is as the configuration has it.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: No such set is saved.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    put:
      operationId: saveSet
      summary: Save a set of stations and groups
      security:
        - token: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                members:
                  type: array
                  items:
                    type: string
              additionalProperties: false
      responses:
        "200":
          description: The set.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Set'
        "400":
          description: The body or a name is wrong, or too many sets are saved.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: Paging is off.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/ports/{name}/line:
    get:
      operationId: attachPhone
      summary: Plug a telephone into an analog port, as a WebSocket
      security:
        - token: []
        - portPassword: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "101":
          description: The telephone is attached.
        "400":
          description: The handshake is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such analog port.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "426":
          description: The request is not a WebSocket handshake.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/ports/{name}/telephone:
    get:
      operationId: attachConsolePhone
      summary: Plug the console's telephone into an analog port, as a WebSocket
      security:
        - token: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
        - name: replace
          in: query
          description: Displace a telephone that is attached; otherwise the socket closes with 4409.
          schema:
            type: boolean
        - name: lifted
          in: query
          description: Start with the handset lifted.
          schema:
            type: boolean
        - name: id
          in: query
          description: 'The client''s own name: it may displace a socket that gave the same.'
          schema:
            type: string
      responses:
        "101":
          description: The socket is open.
        "400":
          description: The handshake or the id is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The page is of another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "404":
          description: There is no such analog port.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "426":
          description: The request is not a WebSocket handshake.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: In a cluster, the node that must answer is out of reach.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/quake:
    get:
      operationId: getQuakes
      summary: Read the recent earthquakes, the hold and the feeds
      security:
        - token: []
      responses:
        "200":
          description: The state, with the newest earthquake first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Overview'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    post:
      operationId: takeQuake
      summary: Take an earthquake warning, and announce it if it is strong enough here
      security:
        - token: []
      parameters:
        - name: drill
          in: query
          description: 'Replay it as a drill: a new event, issued now.'
          schema:
            type: boolean
      requestBody:
        description: JMA XML, or the JSON of P2PQuake or Wolfx; it may be gzipped.
        content:
          application/octet-stream:
            schema:
              type: string
      responses:
        "200":
          description: What became of each report.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Receipt'
        "400":
          description: The message or the query is wrong; nothing has changed.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "409":
          description: The configuration has no quake section.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The message is over 1 MiB.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/reload:
    post:
      operationId: reload
      summary: Read the configuration again, dropping no call and no window
      security:
        - token: []
      responses:
        "200":
          description: The new settings are in force, but for those listed.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reloaded'
        "400":
          description: The file has mistakes; the old settings go on.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/session:
    delete:
      operationId: signOut
      summary: End the console's session
      security:
        - token: []
      responses:
        "200":
          description: The cookie no longer opens anything.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
    post:
      operationId: signIn
      summary: Exchange the token for the console's cookie
      security: []
      requestBody:
        description: May be empty. An unknown key is refused.
        content:
          application/json:
            schema:
              type: object
              properties:
                token:
                  type: string
              additionalProperties: false
      responses:
        "200":
          description: The cookie is set.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "400":
          description: The body is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "401":
          description: The token is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The Origin header is missing or is another site's.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "413":
          description: The body is over 65536 bytes.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/status:
    get:
      operationId: getStatus
      summary: Read the present state
      security:
        - token: []
      parameters:
        - name: line
          in: query
          description: Only this line, if it exists. It may be repeated.
          schema:
            type: string
      responses:
        "200":
          description: Every line, with its ports, calls and reports.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /api/v1/trace:
    get:
      operationId: streamTrace
      summary: Follow the SIP trace, which is on while it is read
      security:
        - token: []
      responses:
        "200":
          description: Server-sent events, one for each SIP message.
          content:
            text/event-stream:
              schema:
                type: string
              x-event-data:
                $ref: '#/components/schemas/Traced'
        "401":
          description: The token is wrong or missing.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "403":
          description: The console's cookie came from another origin.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "429":
          description: This address has sent too many wrong tokens.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
        "503":
          description: 256 streams are open already.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
  /healthz:
    get:
      operationId: getHealth
      summary: Check that SIP is listening and stored state is loaded
      security: []
      responses:
        "200":
          description: The adapter is running.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
  /metrics:
    get:
      operationId: getMetrics
      summary: Scrape the Prometheus metrics
      security: []
      responses:
        "200":
          description: The metrics.
          content:
            text/plain:
              schema:
                type: string
        "503":
          description: Too many scrapes are running.
          content:
            text/plain:
              schema:
                type: string
  /readyz:
    get:
      operationId: getReadiness
      summary: Check that every line can place a call
      security: []
      responses:
        "200":
          description: Every line is up.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
        "503":
          description: A line is down.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Failure'
components:
  securitySchemes:
    portPassword:
      type: http
      scheme: bearer
      description: An analog port's password, which opens that port only.
    token:
      type: http
      scheme: bearer
      description: http.token, or else the one generated in state_dir/token.
  schemas:
    AnnounceOutcome:
      type: object
      required:
        - event_id
        - serial
        - verdict
        - assessment
      properties:
        assessment:
          $ref: '#/components/schemas/Assessment'
        event_id:
          type: string
        serial:
          type: integer
        verdict:
          type: string
    Area:
      type: object
      required:
        - name
        - intensity
        - warning
        - arrived
        - plum
      properties:
        arrival:
          type: string
          format: date-time
        arrived:
          type: boolean
        code:
          type: string
        intensity:
          $ref: '#/components/schemas/Range'
        name:
          type: string
        plum:
          type: boolean
        warning:
          type: boolean
    Assessment:
      type: object
      required:
        - class
        - or_more
        - arrived
        - intensity
        - s_wave_seconds
        - distance
      properties:
        area:
          $ref: '#/components/schemas/Area'
        arrival:
          type: string
          format: date-time
        arrived:
          type: boolean
        class: {}
        distance:
          type:
            - number
            - "null"
        intensity:
          type:
            - number
            - "null"
        or_more:
          type: boolean
        reason:
          type: string
        s_wave_seconds:
          type:
            - number
            - "null"
        source:
          type: string
    Button:
      type: object
      required:
        - destinations
      properties:
        destinations:
          type: array
          items:
            $ref: '#/components/schemas/Target'
    Call:
      type: object
      required:
        - id
        - line
        - kind
        - incoming
        - number
        - started
        - answered
        - ended
      properties:
        absent:
          type: string
        answered:
          type:
            - string
            - "null"
          format: date-time
        ended:
          type:
            - string
            - "null"
          format: date-time
        id:
          type: string
        incoming:
          type: boolean
        kind:
          type: string
        line:
          type: string
        number:
          type: string
        outcome:
          type: string
        started:
          type: string
          format: date-time
    CallList:
      type: object
      required:
        - calls
      properties:
        calls:
          type: array
          items:
            $ref: '#/components/schemas/Record'
    CallStatus:
      type: object
      required:
        - id
        - kind
        - incoming
        - number
        - started
        - answered
        - record_id
      properties:
        absent:
          type: string
        answered:
          type:
            - string
            - "null"
          format: date-time
        id:
          type: integer
        incoming:
          type: boolean
        kind:
          type: string
        number:
          type: string
        record_id:
          type: string
        started:
          type: string
          format: date-time
    ClusterStatus:
      type: object
      required:
        - node
        - connected
        - unsaved
        - nodes
        - unowned
      properties:
        connected:
          type: boolean
        node:
          type: string
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/NodeStatus'
        unowned:
          type: integer
        unsaved:
          type: integer
    Directory:
      type: object
      required:
        - stations
        - groups
        - sets
        - floor_plan
      properties:
        floor_plan:
          type: boolean
        groups:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
        sets:
          type: array
          items:
            $ref: '#/components/schemas/Set'
        stations:
          type: array
          items:
            $ref: '#/components/schemas/Station'
    Episode:
      type: object
      required:
        - trigger
        - accepted
        - active
        - destinations
      properties:
        accepted:
          type: string
          format: date-time
        active:
          type: boolean
        destinations:
          type: array
          items:
            $ref: '#/components/schemas/Progress'
        detail:
          type: string
        trigger:
          type: string
    Event:
      type: object
      required:
        - time
        - line
        - kind
      properties:
        call:
          type: integer
        detail:
          type: string
        kind:
          type: string
        line:
          type: string
        node:
          type: string
        number:
          type: string
        port:
          type: string
        time:
          type: string
          format: date-time
    Failure:
      type: object
      required:
        - error
      properties:
        error:
          type: string
    Frame:
      type: object
      required:
        - standard
        - fields
      properties:
        fields:
          type: array
          items:
            $ref: '#/components/schemas/FrameField'
        standard:
          type: string
    FrameField:
      type: object
      required:
        - bytes
        - label
        - value
      properties:
        bytes:
          type: string
        label:
          type: string
        value:
          type: string
    Hypocentre:
      type: object
      required:
        - name
        - latitude
        - longitude
        - depth
        - magnitude
        - assumed
        - one_station
      properties:
        assumed:
          type: boolean
        depth:
          type:
            - number
            - "null"
        latitude:
          type:
            - number
            - "null"
        longitude:
          type:
            - number
            - "null"
        magnitude:
          type:
            - number
            - "null"
        name:
          type: string
        one_station:
          type: boolean
    LineStatus:
      type: object
      required:
        - name
        - number
        - region
        - up
        - window_until
        - report
        - ports
        - calls
      properties:
        calls:
          type: array
          items:
            $ref: '#/components/schemas/CallStatus'
        name:
          type: string
        node:
          type: string
        number:
          type: string
        ports:
          type: array
          items:
            $ref: '#/components/schemas/PortStatus'
        reason:
          type: string
        region:
          type: string
        report:
          anyOf:
            - $ref: '#/components/schemas/ReportStatus'
            - type: "null"
        up:
          type: boolean
        window_until:
          type:
            - string
            - "null"
          format: date-time
    Mailbox:
      type: object
      required:
        - line
        - messages
        - unheard
      properties:
        line:
          type: string
        messages:
          type: integer
        unheard:
          type: integer
    MailboxList:
      type: object
      required:
        - mailboxes
      properties:
        mailboxes:
          type: array
          items:
            $ref: '#/components/schemas/Mailbox'
    Message:
      type: object
      required:
        - id
        - time
        - seconds
        - bytes
        - heard
      properties:
        absent:
          type: string
        bytes:
          type: integer
        heard:
          type: boolean
        id:
          type: string
        name:
          type: string
        number:
          type: string
        seconds:
          type: number
        time:
          type: string
          format: date-time
    NodeStatus:
      type: object
      required:
        - name
        - http
        - sip
        - up
        - lines
      properties:
        http:
          type: string
        leaving:
          type: boolean
        lines:
          type: integer
        name:
          type: string
        sip:
          type: string
        up:
          type: boolean
    Outcome:
      type: object
      required:
        - status
      properties:
        status:
          type: string
    Overview:
      type: object
      required:
        - enabled
        - quakes
        - feeds
      properties:
        enabled:
          type: boolean
        feeds:
          type: array
          items:
            $ref: '#/components/schemas/State'
        hold_until:
          type: string
          format: date-time
        quakes:
          type: array
          items:
            $ref: '#/components/schemas/Quake'
    Page:
      type: object
      required:
        - id
        - to
        - started
        - ended
        - stations
      properties:
        ended:
          type:
            - string
            - "null"
          format: date-time
        from:
          type: string
        id:
          type: string
        message:
          type: string
        outcome:
          type: string
        started:
          type: string
          format: date-time
        stations:
          type: array
          items:
            $ref: '#/components/schemas/StationLamp'
        talk_back:
          type: boolean
        to:
          type: array
          items:
            type: string
    PageList:
      type: object
      required:
        - pages
      properties:
        pages:
          type: array
          items:
            $ref: '#/components/schemas/Page'
    PortStatus:
      type: object
      required:
        - name
        - type
        - role
        - attached
        - off_hook
        - ringing
        - caller_id
      properties:
        attached:
          type: boolean
        call:
          type: integer
        caller_id:
          type: boolean
        contacts:
          type: array
          items:
            type: string
        monitored:
          type: boolean
        name:
          type: string
        off_hook:
          type: boolean
        ringing:
          type: boolean
        role:
          type: string
        standard:
          type: string
        tone:
          type: string
        type:
          type: string
    Position:
      type: object
      required:
        - x
        - "y"
      properties:
        x:
          type: number
        "y":
          type: number
    Progress:
      type: object
      required:
        - name
        - state
        - since
        - attempts
      properties:
        attempts:
          type: integer
        error:
          type: string
        name:
          type: string
        since:
          type: string
          format: date-time
        state:
          type: string
        unreached:
          type: string
    Quake:
      type: object
      required:
        - event_id
        - drill
        - cancelled
        - final
        - received
        - hypocentre
        - latest
        - announced
      properties:
        announced: {}
        arrival:
          type: string
          format: date-time
        cancelled:
          type: boolean
        drill:
          type: boolean
        event_id:
          type: string
        final:
          type: boolean
        hypocentre:
          $ref: '#/components/schemas/Hypocentre'
        latest:
          $ref: '#/components/schemas/Assessment'
        received:
          type: string
          format: date-time
    Range:
      type: object
      required:
        - from
        - to
      properties:
        from: {}
        to: {}
    Receipt:
      type: object
      required:
        - announced
        - reports
      properties:
        announced:
          type: boolean
        reports:
          type: array
          items:
            $ref: '#/components/schemas/AnnounceOutcome'
    Record:
      type: object
      required:
        - id
        - line
        - kind
        - incoming
        - number
        - ports
        - started
        - answered
        - ended
        - outcome
        - answer_ms
        - callback_after_ms
        - encrypted
        - packets_received
        - packets_lost
        - jitter_ms
      properties:
        absent:
          type: string
        answer_ms:
          type:
            - integer
            - "null"
        answered:
          type:
            - string
            - "null"
          format: date-time
        callback_after_ms:
          type:
            - integer
            - "null"
        codec:
          type: string
        encrypted:
          type: boolean
        ended:
          type: string
          format: date-time
        id:
          type: string
        incoming:
          type: boolean
        jitter_ms:
          type: number
        kind:
          type: string
        line:
          type: string
        number:
          type: string
        outcome:
          type: string
        packets_lost:
          type: integer
        packets_received:
          type: integer
        ports:
          type: array
          items:
            type: string
        sip_call_id:
          type: string
        started:
          type: string
          format: date-time
        status:
          type: integer
    Reloaded:
      type: object
      required:
        - waiting
        - restart_needed
      properties:
        restart_needed:
          type: array
          items:
            type: string
        waiting:
          type: array
          items:
            type: string
    RemoteState:
      type: object
      required:
        - automatic
        - listening
        - speaker
        - locked_until
        - uses
      properties:
        automatic:
          type: boolean
        listening:
          type: boolean
        locked_until:
          type:
            - string
            - "null"
          format: date-time
        speaker:
          type: boolean
        uses:
          type: array
          items:
            $ref: '#/components/schemas/Use'
    ReportStatus:
      type: object
      required:
        - stage
        - active
        - number
        - attempt
        - rehearsal
        - since
      properties:
        active:
          type: boolean
        attempt:
          type: integer
        number:
          type: string
        rehearsal:
          type: boolean
        since:
          type: string
          format: date-time
        stage:
          type: string
    Reporting:
      type: object
      required:
        - line
        - automatic
        - episodes
      properties:
        automatic:
          type: boolean
        episodes:
          type: array
          items:
            $ref: '#/components/schemas/Episode'
        line:
          type: string
    SIPMessage:
      type: object
      required:
        - at_ms
        - sent
        - peer
        - transport
        - text
      properties:
        at_ms:
          type: number
        peer:
          type: string
        port:
          type: string
        sent:
          type: boolean
        text:
          type: string
        transport:
          type: string
    Set:
      type: object
      required:
        - name
        - members
        - saved
      properties:
        members:
          type: array
          items:
            type: string
        name:
          type: string
        saved:
          type: boolean
    Span:
      type: object
      required:
        - from_ms
        - to_ms
      properties:
        frame:
          $ref: '#/components/schemas/Frame'
        from_ms:
          type: number
        label:
          type: string
        to_ms:
          type: number
    State:
      type: object
      required:
        - name
        - connected
        - dead
      properties:
        connected:
          type: boolean
        dead:
          type: boolean
        last_heard:
          type: string
          format: date-time
        name:
          type: string
        problem:
          type: string
    Station:
      type: object
      required:
        - port
        - line
        - dedicated
      properties:
        dedicated:
          type: boolean
        line:
          type: string
        port:
          type: string
        position:
          $ref: '#/components/schemas/Position'
    StationLamp:
      type: object
      required:
        - port
        - lamp
      properties:
        lamp:
          type: string
        port:
          type: string
    Status:
      type: object
      required:
        - lines
        - reporting
      properties:
        cluster:
          $ref: '#/components/schemas/ClusterStatus'
        lines:
          type: array
          items:
            $ref: '#/components/schemas/LineStatus'
        pages:
          type: array
          items:
            $ref: '#/components/schemas/Page'
        reporting:
          type: array
          items:
            $ref: '#/components/schemas/Reporting'
    Target:
      type: object
      required:
        - name
        - numbers
      properties:
        name:
          type: string
        numbers:
          type: array
          items:
            type: string
    Timeline:
      type: object
      required:
        - call
        - from_ms
        - to_ms
        - recording
        - incomplete
        - ports
        - sip
      properties:
        call:
          $ref: '#/components/schemas/Call'
        from_ms:
          type: number
        incomplete:
          type: boolean
        ports:
          type: array
          items:
            $ref: '#/components/schemas/Track'
        recording:
          type: boolean
        sip:
          type: array
          items:
            $ref: '#/components/schemas/SIPMessage'
        to_ms:
          type: number
    Traced:
      type: object
      required:
        - time
        - sent
        - peer
        - transport
        - call_id
        - text
      properties:
        call_id:
          type: string
        peer:
          type: string
        sent:
          type: boolean
        text:
          type: string
        time:
          type: string
          format: date-time
        transport:
          type: string
    Track:
      type: object
      required:
        - name
        - type
        - reversed
        - ring
        - off_hook
        - modem
        - speech
      properties:
        modem:
          type: array
          items:
            $ref: '#/components/schemas/Span'
        name:
          type: string
        off_hook:
          type: array
          items:
            $ref: '#/components/schemas/Span'
        reversed:
          type: array
          items:
            $ref: '#/components/schemas/Span'
        ring:
          type: array
          items:
            $ref: '#/components/schemas/Span'
        speech:
          type: array
          items:
            $ref: '#/components/schemas/Span'
        type:
          type: string
    Use:
      type: object
      required:
        - time
        - by
        - action
      properties:
        action:
          type: string
        by:
          type: string
        time:
          type: string
          format: date-time
    VoicemailStatus:
      type: object
      required:
        - rings
        - volume
        - recording
        - full
        - messages
      properties:
        full:
          type: boolean
        hold_until:
          type: string
          format: date-time
        messages:
          type: array
          items:
            $ref: '#/components/schemas/Message'
        recording:
          type: integer
        rings:
          type: integer
        volume:
          type: integer
